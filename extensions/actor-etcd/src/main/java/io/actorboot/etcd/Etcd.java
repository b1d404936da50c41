package io.actorboot.etcd;

import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.internal.EtcdSettings;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/**
 * The settings for using etcd as the {@link Coordinator} of a {@link ClusterSpec}. Use etcd 3.6.9 or later. If you need
 * the 3.5 series, use at least 3.5.28.
 *
 * <p>Immutable: each {@code with} method returns a changed copy. A method throws {@link IllegalArgumentException} if
 * its argument is not valid. Only Actor Boot implements this interface.
 */
public interface Etcd extends Coordinator {

    /**
     * Returns the default settings for the etcd cluster whose members have the given URLs, such as
     * {@code http://etcd-1:2379}. A node uses one member at a time, and changes to the next member when the current
     * member fails.
     */
    static Etcd at(String... endpoints) {
        return EtcdSettings.at(List.of(endpoints));
    }

    /**
     * Sets the time to live of the node's lease. A node that has crashed keeps its name and its shards for this time.
     * The time must be a whole number of seconds from 2 to 3,600. The default is 10 seconds.
     */
    Etcd withLeaseTtl(Duration timeToLive);

    /**
     * Sets the etcd user with which the node signs in. The user needs the right to read all keys under the
     * {@linkplain #withPrefix prefix}, and to write the cluster's keys, which are under
     * {@code {prefix}/cluster/{cluster}/}.
     */
    Etcd withUser(String username, String password);

    /**
     * Sets the SSL context for {@code https} endpoints, in place of the JVM's default context. The supplier is called
     * for each new connection.
     */
    Etcd withTls(Supplier<SSLContext> context);

    /** Sets the prefix of all keys that Actor Boot uses in etcd. The default is {@code /actorboot}. */
    Etcd withPrefix(String prefix);
}
