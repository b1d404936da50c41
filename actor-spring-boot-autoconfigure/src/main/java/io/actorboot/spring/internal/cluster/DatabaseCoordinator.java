package io.actorboot.spring.internal.cluster;

import io.actorboot.cluster.Coordinator;

/** The bean through which actor-jdbc offers the application's database as the coordinator. */
public interface DatabaseCoordinator extends Coordinator {}
