package io.actorboot.cli.internal.generator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Generates a cookie and a self-signed certificate for this machine, in a folder that only its owner can read. */
final class NodeSecrets {

    private NodeSecrets() {}

    /**
     * Creates the folder. {@code settings} renders {@code application.yml} from the cookie and the key store's
     * password.
     */
    static void writeTo(Path folder, Function<Map<String, String>, String> settings)
            throws IOException, InterruptedException {
        Files.createDirectory(folder);
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
        }
        String password = secret();
        Files.writeString(
                folder.resolve("application.yml"), settings.apply(Map.of("cookie", secret(), "password", password)));

        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
        command.addAll(
                List.of("-genkeypair -keystore node.p12 -storepass:env PASSWORD -alias node -keyalg EC".split(" ")));
        command.addAll(List.of("-dname CN=localhost -ext san=dns:localhost,ip:127.0.0.1 -validity 3650".split(" ")));
        ProcessBuilder keytool =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        keytool.environment().put("PASSWORD", password);
        Process running = keytool.start();
        running.getOutputStream().close();
        String output = new String(running.getInputStream().readAllBytes(), UTF_8);
        if (running.waitFor() != 0) {
            throw new IOException("keytool has failed: " + output);
        }
    }

    private static String secret() {
        byte[] bytes = new byte[32];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
