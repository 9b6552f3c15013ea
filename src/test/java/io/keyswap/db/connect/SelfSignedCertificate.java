package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.util.Base64;

/** A certificate and its key as PEM files, made by the JDK's keytool. */
record SelfSignedCertificate(Path certificate, Path key) {
    private static final String STORE_PASSWORD = "throwaway";

    static SelfSignedCertificate create(Path directory, String commonName) throws Exception {
        Path store = directory.resolve(commonName + ".p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Process process = new ProcessBuilder(
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-alias",
                        commonName,
                        "-dname",
                        "CN=" + commonName,
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        STORE_PASSWORD)
                .start();
        assertThat(process.waitFor()).as("keytool's exit code").isZero();

        KeyStore keys = KeyStore.getInstance(store.toFile(), STORE_PASSWORD.toCharArray());
        byte[] certificate = keys.getCertificate(commonName).getEncoded();
        byte[] key = keys.getKey(commonName, STORE_PASSWORD.toCharArray()).getEncoded();
        return new SelfSignedCertificate(
                writePem(directory.resolve(commonName + ".crt"), "CERTIFICATE", certificate),
                writePem(directory.resolve(commonName + ".key"), "PRIVATE KEY", key));
    }

    private static Path writePem(Path file, String label, byte[] content) throws IOException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
        Files.writeString(file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    }
}
