package io.actorboot.cluster;

/**
 * A service through which nodes find each other and agree, such as {@code Etcd} of the module {@code actor-etcd}. Only
 * Actor Boot's modules implement this interface.
 */
public interface Coordinator {}
