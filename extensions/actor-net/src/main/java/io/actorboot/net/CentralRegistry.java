package io.actorboot.net;

import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.net.internal.registryclient.RegistrySettings;
import java.time.Duration;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/**
 * The settings for using the central registry as the {@link Coordinator} of a {@link ClusterSpec}. The registry is the
 * server that the command {@code actor-cli.jar registry} runs.
 *
 * <p>With the registry, a cluster has node discovery, cluster events, roles and shared configuration. Elections,
 * singletons and keys that are spread over the nodes need etcd or PostgreSQL as the coordinator.
 *
 * <p>Immutable: each {@code with} method returns a changed copy. A method throws {@link IllegalArgumentException} if
 * its argument is not valid. Only Actor Boot implements this interface.
 */
public interface CentralRegistry extends Coordinator {

    /**
     * Returns the default settings for the registry at the given address.
     *
     * @param address {@code host} or {@code host:port}. The default port is 4498
     * @param token the secret that the registry requires from each node
     */
    static CentralRegistry at(String address, String token) {
        return RegistrySettings.at(address, token);
    }

    /**
     * Sets how long the registry still lists a node after the node has crashed. The time must be a whole number of
     * seconds from 2 to 3,600. The default is 10 seconds.
     */
    CentralRegistry withLeaseTtl(Duration timeToLive);

    /**
     * Sets the SSL context that verifies the registry's certificate, in place of the JVM's default context. The
     * supplier is called for each new connection.
     */
    CentralRegistry withTls(Supplier<SSLContext> context);
}
