package io.keyswap.db.connect;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** A certificate and its key. */
record Identity(X509CertificateHolder certificate, KeyPair keys) {
    static final BouncyCastleProvider PROVIDER = new BouncyCastleProvider();

    /** @param issuer null for a root. A name that starts with "ca" is an authority's. */
    static Identity create(String name, String algorithm, @Nullable Identity issuer) throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, PROVIDER);
        generator.initialize(Map.of("RSA", 2048, "EC", 256, "Ed25519", 255).get(algorithm));
        KeyPair keys = generator.generateKeyPair();
        X500Name subject = new X500Name("CN=" + name);
        return new Identity(
                new JcaX509v3CertificateBuilder(
                                issuer == null ? subject : issuer.certificate.getSubject(),
                                BigInteger.valueOf(Math.abs(System.nanoTime())),
                                inDays(-3),
                                inDays(3),
                                subject,
                                keys.getPublic())
                        .addExtension(Extension.basicConstraints, true, new BasicConstraints(name.startsWith("ca")))
                        .build(signer(issuer == null ? keys : issuer.keys)),
                keys);
    }

    X509CRLHolder revocationList(int daysValid, Identity... revoked) throws Exception {
        X509v2CRLBuilder list = new X509v2CRLBuilder(certificate.getSubject(), inDays(-2));
        for (Identity identity : revoked) {
            list.addCRLEntry(identity.certificate.getSerialNumber(), inDays(-2), CRLReason.keyCompromise);
        }
        return list.setNextUpdate(inDays(daysValid)).build(signer(keys));
    }

    /** Only its owner can read the file. */
    static Path writePem(Path file, Object... contents) throws IOException {
        Files.createDirectories(file.getParent());
        try (JcaPEMWriter writer = new JcaPEMWriter(Files.newBufferedWriter(file))) {
            for (Object content : contents) {
                writer.writeObject(content);
            }
        }
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    }

    private static ContentSigner signer(KeyPair keys) throws Exception {
        return new JcaContentSignerBuilder("SHA256withECDSA")
                .setProvider(PROVIDER)
                .build(keys.getPrivate());
    }

    private static Date inDays(int days) {
        return Date.from(Instant.now().plus(Duration.ofDays(days)));
    }
}
