package io.actorboot.spring.internal.network;

import static java.util.Objects.requireNonNull;

import io.actorboot.remote.Tls;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.ssl.SslOptions;

/** Builds TLS settings from an SSL bundle, and follows the bundle when it is reloaded. */
public final class BundleTls {

    private BundleTls() {}

    public static Tls of(SslBundles bundles, String name) {
        AtomicReference<Loaded> loaded = new AtomicReference<>(new Loaded(bundles.getBundle(name)));
        bundles.addBundleUpdateHandler(name, reloaded -> loaded.set(new Loaded(reloaded)));
        return Tls.of(() -> requireNonNull(loaded.get()).context()).withParameters(parameters -> {
            SslOptions options = requireNonNull(loaded.get()).options();
            if (options.getCiphers() != null) {
                parameters.setCipherSuites(options.getCiphers());
            }
            if (options.getEnabledProtocols() != null) {
                parameters.setProtocols(options.getEnabledProtocols());
            }
        });
    }

    /** Without a trust store in the bundle, a certificate from any public authority would be accepted. */
    public static void checkClientAuth(SslBundles bundles, @Nullable String name) {
        if (name == null || bundles.getBundle(name).getStores().getTrustStore() == null) {
            throw new IllegalArgumentException("client-auth needs an ssl-bundle with a trust store");
        }
    }

    private record Loaded(SSLContext context, SslOptions options) {

        Loaded(SslBundle bundle) {
            this(bundle.createSslContext(), bundle.getOptions());
        }
    }
}
