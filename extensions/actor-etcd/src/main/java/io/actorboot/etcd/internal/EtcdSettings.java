package io.actorboot.etcd.internal;

import static java.util.Objects.requireNonNull;

import io.actorboot.etcd.Etcd;
import io.actorboot.spi.cluster.Store;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * The user's settings for etcd.
 *
 * @param prefix the prefix of all keys, which ends with a slash
 */
public record EtcdSettings(
        List<URI> endpoints,
        Duration leaseTtl,
        @Nullable String username,
        @Nullable String password,
        @Nullable Supplier<SSLContext> tls,
        String prefix)
        implements Etcd, Store.Provider {

    private static final int DEFAULT_PORT = 2379;

    public static EtcdSettings at(List<String> endpoints) {
        if (endpoints.isEmpty()) {
            throw new IllegalArgumentException("etcd needs at least one endpoint, such as http://etcd-1:2379");
        }
        List<URI> urls = endpoints.stream().map(EtcdSettings::urlOf).distinct().toList();
        return new EtcdSettings(urls, Duration.ofSeconds(10), null, null, null, "/actorboot/");
    }

    private static URI urlOf(String endpoint) {
        if (endpoint.contains("@")) {
            throw new IllegalArgumentException(
                    "an endpoint of etcd has a user in it. Set the username and password apart");
        }
        String advice = "'" + endpoint
                + "' is not an endpoint of etcd. Write http://host:2379 or https://host:2379,"
                + " with no underscore in the host";
        try {
            URI url = new URI(endpoint.strip());
            String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
            boolean isPlain = url.getHost() != null && url.getPath().matches("/?") && url.getQuery() == null;
            if (!isPlain || !scheme.matches("https?") || url.getPort() == 0 || url.getPort() > 65_535) {
                throw new IllegalArgumentException(advice);
            }
            return new URI(
                    scheme, null, url.getHost(), url.getPort() < 0 ? DEFAULT_PORT : url.getPort(), null, null, null);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(advice, e);
        }
    }

    @Override
    public Etcd withLeaseTtl(Duration timeToLive) {
        return new EtcdSettings(endpoints, Store.Lease.check(timeToLive), username, password, tls, prefix);
    }

    @Override
    public Etcd withUser(String name, String secret) {
        if (name.isEmpty() || secret.isEmpty()) {
            throw new IllegalArgumentException("a user of etcd needs both a username and a password");
        }
        return new EtcdSettings(endpoints, leaseTtl, name, secret, tls, prefix);
    }

    @Override
    public Etcd withTls(Supplier<SSLContext> context) {
        if (!endpoints.stream().allMatch(EtcdSettings::isSecure)) {
            throw new IllegalArgumentException("TLS needs https endpoints, and these are " + endpoints);
        }
        return new EtcdSettings(endpoints, leaseTtl, username, password, requireNonNull(context, "context"), prefix);
    }

    static boolean isSecure(URI endpoint) {
        return endpoint.getScheme().equals("https");
    }

    @Override
    public Etcd withPrefix(String start) {
        if (start.isBlank() || start.length() > 255) {
            throw new IllegalArgumentException("the prefix must have 1 to 255 characters, such as /actorboot");
        }
        return new EtcdSettings(
                endpoints, leaseTtl, username, password, tls, start.endsWith("/") ? start : start + "/");
    }

    @Override
    public Store open(String cluster, String node) {
        return new EtcdStore(this, node);
    }

    @Override
    public String toString() {
        return "etcd (" + endpoints.stream().map(URI::toString).collect(Collectors.joining(", ")) + ")";
    }
}
