package io.actorboot.cluster;

/**
 * A service through which the nodes of a cluster find each other. Use {@code Etcd} from the module {@code actor-etcd},
 * or {@code CentralRegistry} from the module {@code actor-net}. A Spring application with the module {@code actor-jdbc}
 * can also use its database as the coordinator.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface Coordinator {}
