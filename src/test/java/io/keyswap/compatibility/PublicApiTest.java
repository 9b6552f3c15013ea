package io.keyswap.compatibility;

import io.keyswap.Keyswap;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublicApiTest {
    private static final int VISIBLE = Modifier.PUBLIC | Modifier.PROTECTED;

    @Test
    void keepsEveryReleasedSignature() throws Exception {
        Path code = Promises.RELEASED_JAR.orElse(Path.of(Keyswap.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI()));
        Set<String> facts = new TreeSet<>();
        try (URLClassLoader released =
                new URLClassLoader(new URL[] {code.toUri().toURL()}, ClassLoader.getPlatformClassLoader())) {
            ClassLoader loader =
                    Promises.RELEASED_JAR.isPresent() ? released : getClass().getClassLoader();
            for (String name : classNames(code)) {
                Class<?> type = Class.forName(name, false, loader);
                if (isVisible(type)) {
                    describe(type, facts);
                }
            }
        }

        Promises.assertKept("api.txt", facts);
    }

    private static List<String> classNames(Path code) throws IOException {
        try (FileSystem jar = Files.isDirectory(code) ? null : FileSystems.newFileSystem(code)) {
            Path root = jar == null ? code : jar.getPath("/");
            try (Stream<Path> files = Files.walk(root.resolve("io/keyswap"))) {
                return files.map(file -> root.relativize(file).toString().replaceAll("[/\\\\]", "."))
                        .filter(name -> name.matches("io\\.keyswap\\.(model\\.)?[\\w$]+\\.class"))
                        .map(name -> name.replaceFirst("\\.class$", ""))
                        .toList();
            }
        }
    }

    private static boolean isVisible(Class<?> type) {
        return type == null || ((type.getModifiers() & VISIBLE) != 0 && isVisible(type.getEnclosingClass()));
    }

    private static void describe(Class<?> type, Set<String> facts) throws IllegalAccessException {
        String prefix = type.getName() + ": ";
        facts.add(prefix + type.toGenericString());
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(parent -> parent != Object.class)
                .forEach(parent -> facts.add(prefix + "is a " + parent.getTypeName()));
        Stream.<Executable>concat(Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(member -> (member.getModifiers() & VISIBLE) != 0 && !member.isSynthetic())
                .forEach(member -> facts.add(prefix + signature(member.toGenericString(), type)));
        for (Field field : type.getDeclaredFields()) {
            if ((field.getModifiers() & VISIBLE) != 0) {
                // Callers have the value of a constant compiled into them.
                boolean isConstant = Modifier.isStatic(field.getModifiers())
                        && (field.getType().isPrimitive() || field.getType() == String.class);
                facts.add(prefix
                        + signature(field.toGenericString(), type)
                        + (isConstant ? " = " + field.get(null) : ""));
            }
        }
        if (type.isInterface()) {
            // One line for all, since one more would break those who implement the interface.
            facts.add(prefix + "needs "
                    + Stream.of(type.getMethods())
                            .filter(method -> Modifier.isAbstract(method.getModifiers()))
                            .map(Method::getName)
                            .sorted()
                            .toList());
        }
    }

    /** Without the modifiers that a caller cannot notice. */
    private static String signature(String declaration, Class<?> owner) {
        return declaration.replaceAll("\\b(final|synchronized) ", "").replace(" " + owner.getName() + ".", " ");
    }
}
