package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.keyswap.db.connect.parameter.Keyword;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.PrivateKey;
import java.util.Base64;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** A client's private key as OpenSSL writes it: PKCS#1, SEC1 or PKCS#8, in PEM or DER, encrypted or not. */
record PrivateKeyFile(Path path) {
    /** DER has no label that says which of these it is. */
    private static final List<String> LABELS =
            List.of("PRIVATE KEY", "ENCRYPTED PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY");

    PrivateKey read(char[] password) throws IOException {
        PemFile file = new PemFile(path, Keyword.SSLKEY);
        byte[] content = file.blocks("[A-Z ]*PRIVATE KEY").get(0);
        checkPermissions();
        for (String pem : readings(content)) {
            try (PEMParser parser = new PEMParser(new StringReader(pem))) {
                return new JcaPEMKeyConverter()
                        .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                        .getPrivateKey(decrypt(parser.readObject(), password));
            } catch (Rejection wrongPassword) {
                throw wrongPassword;
            } catch (IOException | RuntimeException ignored) {
                // It may be one of the other kinds.
            }
        }
        throw file.lacks("an RSA, EC or EdDSA private key");
    }

    private static List<String> readings(byte[] content) {
        String text = new String(content, ISO_8859_1);
        if (text.startsWith("-----")) {
            return List.of(text);
        }
        String body = Base64.getEncoder().encodeToString(content);
        return LABELS.stream()
                .map(label -> "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----".formatted(label, body))
                .toList();
    }

    private PrivateKeyInfo decrypt(Object key, char[] password) throws Rejection {
        try {
            if (key instanceof PEMEncryptedKeyPair encrypted) {
                return encrypted
                        .decryptKeyPair(new BcPEMDecryptorProvider(password))
                        .getPrivateKeyInfo();
            }
            if (key instanceof PKCS8EncryptedPrivateKeyInfo encrypted) {
                // The provider is not registered, since this may be an application's JVM.
                return encrypted.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                        .setProvider(new BouncyCastleProvider())
                        .build(password));
            }
        } catch (IOException | PKCSException | RuntimeException e) {
            throw new Rejection(
                    "the private key " + path + " is encrypted, and "
                            + (password.length == 0 ? "no sslpassword was given" : "sslpassword does not open it"),
                    "Give its password as sslpassword in a service file.");
        }
        return key instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : (PrivateKeyInfo) key;
    }

    /** libpq's rule: root may share a key with a group, for reading. */
    private void checkPermissions() throws IOException {
        if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            return;
        }
        PosixFileAttributes attributes = Files.readAttributes(path, PosixFileAttributes.class);
        boolean ofRoot = Files.getAttribute(path, "unix:uid").equals(0);
        if (!PosixFilePermissions.toString(attributes.permissions()).matches(ofRoot ? "...[r-]-{5}" : "...-{6}")) {
            throw new Rejection("other users have access to the private key " + path, "Run chmod 0600 " + path + ".");
        }
    }
}
