package io.actorboot.etcd;

import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.internal.EtcdSettings;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/**
 * How to reach etcd, 3.5.28, 3.6.9 or later, as the {@link Coordinator} of a {@link ClusterSpec}. Immutable: each
 * {@code with} method returns a changed copy. A value that cannot work throws {@link IllegalArgumentException}. Only
 * Actor Boot implements this interface.
 */
public interface Etcd extends Coordinator {

    /**
     * Returns the etcd whose members answer at these URLs, such as {@code http://etcd-1:2379}. A node uses one at a
     * time, and goes on to the next when that fails.
     */
    static Etcd at(String... endpoints) {
        return EtcdSettings.at(List.of(endpoints));
    }

    /** Sets how long a node that has crashed keeps its name and its shards: 2 to 3,600 whole seconds, by default 10. */
    Etcd withLeaseTtl(Duration timeToLive);

    /**
     * Signs in as one of etcd's users, who must be able to read under the prefix and to write under the cluster's keys.
     */
    Etcd withUser(String username, String password);

    /** Sets the certificates for {@code https} endpoints, in place of the JVM's. It is asked for each connection. */
    Etcd withTls(Supplier<SSLContext> context);

    /** Sets what all keys begin with. The default is {@code /actorboot}. */
    Etcd withPrefix(String prefix);
}
