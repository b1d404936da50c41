package io.actorboot.net.internal.registryclient;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.CentralRegistry;
import io.actorboot.net.internal.tcp.TlsEngines;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.spi.cluster.Store;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/** The user's settings for the central registry. */
public record RegistrySettings(String host, int port, String token, Duration leaseTtl, Supplier<SSLContext> tls)
        implements CentralRegistry, Store.Provider {

    public static RegistrySettings at(String address, String token) {
        if (token.isBlank()) {
            throw new IllegalArgumentException("the registry's token must not be blank");
        }
        String advice = "the registry's address must be host or host:port";
        try {
            URI url = new URI("tls://" + address.strip());
            if (url.getHost() == null
                    || url.getUserInfo() != null
                    || !address.strip().equals(url.getRawAuthority())
                    || url.getPort() == 0
                    || url.getPort() > 65_535) {
                throw new IllegalArgumentException(advice);
            }
            int port = url.getPort() < 0 ? RegistryMessage.DEFAULT_PORT : url.getPort();
            return new RegistrySettings(
                    url.getHost(), port, token.strip(), Duration.ofSeconds(10), TlsEngines::defaultContext);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(advice, e);
        }
    }

    @Override
    public CentralRegistry withLeaseTtl(Duration timeToLive) {
        return new RegistrySettings(host, port, token, Store.Lease.check(timeToLive), tls);
    }

    @Override
    public CentralRegistry withTls(Supplier<SSLContext> context) {
        return new RegistrySettings(host, port, token, leaseTtl, requireNonNull(context, "context"));
    }

    @Override
    public Store open(String cluster, String node) {
        return new RegistryStore(this, cluster, node);
    }

    @Override
    public boolean arbitrates() {
        return false;
    }

    @Override
    public String toString() {
        return "the registry (" + host + ":" + port + ")";
    }
}
