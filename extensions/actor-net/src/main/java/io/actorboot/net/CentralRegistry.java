package io.actorboot.net;

import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.net.internal.registryclient.RegistrySettings;
import java.time.Duration;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/**
 * How to reach the server that {@code actor-cli.jar registry} runs, as the {@link Coordinator} of a {@link
 * ClusterSpec}. It gives discovery, events, roles and configuration. Elections, singletons and sharded keys need etcd.
 *
 * <p>Immutable: each {@code with} method returns a changed copy. A value that cannot work throws {@link
 * IllegalArgumentException}. Only Actor Boot implements this interface.
 */
public interface CentralRegistry extends Coordinator {

    /** Returns the registry at {@code host} or {@code host:port}, which has this token. The default port is 4498. */
    static CentralRegistry at(String address, String token) {
        return RegistrySettings.at(address, token);
    }

    /** Sets how long a node that has crashed stays listed: 2 to 3,600 whole seconds, by default 10. */
    CentralRegistry withLeaseTtl(Duration timeToLive);

    /** Sets which certificates are trusted, in place of the JVM's. It is asked for each connection. */
    CentralRegistry withTls(Supplier<SSLContext> context);
}
