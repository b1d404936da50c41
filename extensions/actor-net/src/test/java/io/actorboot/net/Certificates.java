package io.actorboot.net;

import io.actorboot.remote.Tls;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Certificates that the JDK's keytool makes once for each run. */
enum Certificates {
    FIRST("localhost"),
    SECOND("localhost"),
    NAMED("orders.test");

    private static final char[] PASSWORD = "secret".toCharArray();

    private final KeyStore store;

    Certificates(String host) {
        try {
            Path file = Files.createTempDirectory("keys").resolve("keys.p12");
            String keytool =
                    Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
            new ProcessBuilder(
                            keytool,
                            "-genkeypair",
                            "-alias",
                            "node",
                            "-keyalg",
                            "EC",
                            "-dname",
                            "CN=" + name(),
                            "-ext",
                            "san=dns:" + host,
                            "-keystore",
                            file.toString(),
                            "-storepass",
                            "secret")
                    .start()
                    .waitFor();
            store = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
            Files.delete(file);
            Files.delete(file.getParent());
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    SSLContext contextTrusting(Certificates... others) {
        try {
            KeyStore trusted = KeyStore.getInstance("PKCS12");
            trusted.load(null, null);
            for (Certificates other : others) {
                trusted.setCertificateEntry(other.name(), other.store.getCertificate("node"));
            }
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(store, PASSWORD);
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context;
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    Tls trusting(Certificates... others) {
        SSLContext context = contextTrusting(others);
        return Tls.of(() -> context);
    }
}
