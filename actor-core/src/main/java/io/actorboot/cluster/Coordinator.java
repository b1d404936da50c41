package io.actorboot.cluster;

/**
 * A service through which nodes find each other: {@code Etcd} of the module {@code actor-etcd}, or {@code
 * CentralRegistry} of {@code actor-net}. A Spring application with {@code actor-jdbc} can also use its database. Only
 * Actor Boot implements this interface.
 */
public interface Coordinator {}
