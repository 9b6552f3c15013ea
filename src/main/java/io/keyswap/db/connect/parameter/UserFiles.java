package io.keyswap.db.connect.parameter;

import java.nio.file.Path;
import java.util.Map;

/** Where libpq looks for the files that no setting names. */
record UserFiles(Path passwordFile, Path serviceFile, Path certificateDirectory) {
    static UserFiles locate(Map<String, String> environment) {
        String applicationData = environment.get("APPDATA");
        if (applicationData != null && System.getProperty("os.name").startsWith("Windows")) {
            Path directory = Path.of(applicationData, "postgresql");
            return new UserFiles(directory.resolve("pgpass.conf"), directory.resolve(".pg_service.conf"), directory);
        }
        String home = environment.getOrDefault("HOME", "");
        Path directory = Path.of(home.isEmpty() ? System.getProperty("user.home") : home);
        return new UserFiles(
                directory.resolve(".pgpass"), directory.resolve(".pg_service.conf"), directory.resolve(".postgresql"));
    }
}
