package io.actorboot.cli.internal.registry;

import static java.util.Objects.requireNonNull;

import io.actorboot.cli.internal.input.Mistake;
import io.actorboot.cli.internal.input.UserFiles;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.slf4j.LoggerFactory;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.pem.PemContent;
import org.springframework.boot.ssl.pem.PemSslStore;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;

/** The registry's TLS, which is read again when its files have changed. Safe on any thread. */
final class Certificate implements Supplier<SSLContext> {

    private final Path certificate;
    private final Path key;
    private List<Stamp> stamps;
    private SSLContext context;

    Certificate(Path certificate, Path key) {
        this.certificate = certificate;
        this.key = key;
        this.stamps = Stamp.of(List.of(certificate, key));
        this.context = load();
    }

    private SSLContext load() {
        // As content, since Spring takes other text for a location, and quotes it.
        PemContent shown = pem(certificate, "CERTIFICATE");
        PemContent secret = pem(key, "PRIVATE KEY");
        try {
            PemSslStore store = PemSslStore.of(shown.getCertificates(), secret.getPrivateKey());
            if (!isPair(
                    requireNonNull(store.privateKey()),
                    requireNonNull(store.certificates()).getFirst())) {
                throw new IllegalStateException("that key is not the certificate's");
            }
            return SslBundle.of(new PemSslStoreBundle(store, null)).createSslContext();
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new Mistake(certificate + " and " + key + " cannot be used for TLS: " + e.getMessage());
        }
    }

    private static boolean isPair(PrivateKey secret, X509Certificate shown) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (secret.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> secret.getAlgorithm();
                });
        signature.initSign(secret);
        byte[] signed = signature.sign();
        signature.initVerify(shown.getPublicKey());
        return signature.verify(signed);
    }

    private static PemContent pem(Path file, String kind) {
        String text = UserFiles.text(file);
        if (!text.contains(kind + "-----")) {
            throw new Mistake(file + " holds no " + kind.toLowerCase(Locale.ROOT) + " in PEM");
        }
        return requireNonNull(PemContent.of(text));
    }

    @Override
    public synchronized SSLContext get() {
        List<Stamp> now = Stamp.of(List.of(certificate, key));
        if (!now.equals(stamps)) {
            stamps = now;
            try {
                context = load();
            } catch (Mistake e) {
                LoggerFactory.getLogger(Reception.LOGGER).error("The last good certificate stays: {}", e.getMessage());
            }
        }
        return context;
    }
}
