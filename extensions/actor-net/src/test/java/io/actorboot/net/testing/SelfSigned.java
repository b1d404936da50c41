package io.actorboot.net.testing;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A certificate for 127.0.0.1 that is its own authority, in PEM files. */
public record SelfSigned(Path certificate, Path key) {

    public static SelfSigned in(Path folder) {
        SelfSigned made = new SelfSigned(folder.resolve("cert.pem"), folder.resolve("key.pem"));
        List<String> command = new ArrayList<>(List.of(Programs.find("openssl").toString()));
        command.addAll(List.of(
                "req -x509 -nodes -newkey rsa:2048 -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ")));
        command.addAll(List.of("-out", made.certificate.toString(), "-keyout", made.key.toString()));
        Programs.run(command);
        return made;
    }

    /** A context that trusts it, and may show it too. */
    public SSLContext context(boolean shows) throws Exception {
        Path file = key.resolveSibling("both.p12");
        Programs.run(List.of(
                "openssl",
                "pkcs12",
                "-export",
                "-in",
                "" + certificate,
                "-inkey",
                "" + key,
                "-passout",
                "pass:p",
                "-out",
                "" + file));
        KeyStore store = KeyStore.getInstance(file.toFile(), new char[] {'p'});
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, new char[] {'p'});
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(shows ? keys.getKeyManagers() : null, trust.getTrustManagers(), null);
        return context;
    }
}
