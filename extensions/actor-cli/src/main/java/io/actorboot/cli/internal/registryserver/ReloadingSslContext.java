package io.actorboot.cli.internal.registryserver;

import static java.util.Objects.requireNonNull;

import io.actorboot.cli.internal.input.CommandException;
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

/**
 * Supplies the registry's TLS context, and reloads it when the certificate file or the key file has changed.
 * Thread-safe.
 */
final class ReloadingSslContext implements Supplier<SSLContext> {

    private final Path certificate;
    private final Path key;
    private List<FileFingerprint> fingerprints;
    private SSLContext context;

    ReloadingSslContext(Path certificate, Path key) {
        this.certificate = certificate;
        this.key = key;
        this.fingerprints = FileFingerprint.of(List.of(certificate, key));
        this.context = load();
    }

    private SSLContext load() {
        // Check that the text is PEM content. Spring treats any other text as a location, and quotes it in the error.
        PemContent certificateData = pem(certificate, "CERTIFICATE");
        PemContent keyData = pem(key, "PRIVATE KEY");
        try {
            PemSslStore store = PemSslStore.of(certificateData.getCertificates(), keyData.getPrivateKey());
            if (!isKeyPair(
                    requireNonNull(store.privateKey()),
                    requireNonNull(store.certificates()).getFirst())) {
                throw new IllegalStateException("that key is not the certificate's");
            }
            return SslBundle.of(new PemSslStoreBundle(store, null)).createSslContext();
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new CommandException(certificate + " and " + key + " cannot be used for TLS: " + e.getMessage());
        }
    }

    private static boolean isKeyPair(PrivateKey keyData, X509Certificate certificateData)
            throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (keyData.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> keyData.getAlgorithm();
                });
        signature.initSign(keyData);
        byte[] signed = signature.sign();
        signature.initVerify(certificateData.getPublicKey());
        return signature.verify(signed);
    }

    private static PemContent pem(Path file, String kind) {
        String text = UserFiles.text(file);
        if (!text.contains(kind + "-----")) {
            throw new CommandException(file + " holds no " + kind.toLowerCase(Locale.ROOT) + " in PEM");
        }
        return requireNonNull(PemContent.of(text));
    }

    @Override
    public synchronized SSLContext get() {
        List<FileFingerprint> now = FileFingerprint.of(List.of(certificate, key));
        if (!now.equals(fingerprints)) {
            fingerprints = now;
            try {
                context = load();
            } catch (CommandException e) {
                LoggerFactory.getLogger(ConnectionHandler.LOGGER)
                        .error("The last good certificate stays: {}", e.getMessage());
            }
        }
        return context;
    }
}
