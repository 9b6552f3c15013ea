package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.keyswap.db.connect.parameter.Keyword;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A file of certificates, revocation lists and keys in any mixture, as OpenSSL reads it, or of one of them in DER.
 *
 * @param keyword the parameter that names the file
 */
record PemFile(Path path, Keyword keyword) {
    private interface Decoder<T> {
        T decode(CertificateFactory factory, InputStream bytes) throws GeneralSecurityException;
    }

    List<X509Certificate> certificates() throws Rejection {
        return decode("CERTIFICATE", "a certificate", (factory, bytes) ->
                (X509Certificate) factory.generateCertificate(bytes));
    }

    List<X509CRL> revocationLists() throws Rejection {
        return decode("X509 CRL", "a revocation list", (factory, bytes) -> (X509CRL) factory.generateCRL(bytes));
    }

    /** The blocks whose label matches, with their first and last lines. A file with no such block is given whole. */
    List<byte[]> blocks(String label) throws Rejection {
        byte[] content;
        try {
            content = Files.readAllBytes(path);
        } catch (IOException e) {
            throw new Rejection(
                    "the file " + path + (Files.exists(path) ? " cannot be read" : " does not exist"), nextStep());
        }
        List<byte[]> blocks = Pattern.compile("(?s)-----BEGIN (" + label + ")-----.*?-----END \\1-----")
                .matcher(new String(content, ISO_8859_1))
                .results()
                .map(MatchResult::group)
                .map(block -> block.getBytes(ISO_8859_1))
                .toList();
        return blocks.isEmpty() ? List.of(content) : blocks;
    }

    Rejection lacks(String content) {
        return new Rejection("the file " + path + " does not hold " + content, nextStep());
    }

    private <T> List<T> decode(String label, String content, Decoder<T> decoder) throws Rejection {
        List<T> decoded = new ArrayList<>();
        for (byte[] block : blocks(label)) {
            try {
                decoded.add(decoder.decode(CertificateFactory.getInstance("X.509"), new ByteArrayInputStream(block)));
            } catch (GeneralSecurityException e) {
                throw lacks(content);
            }
        }
        return decoded;
    }

    private String nextStep() {
        return "Check that file, and " + keyword.origin() + ".";
    }
}
