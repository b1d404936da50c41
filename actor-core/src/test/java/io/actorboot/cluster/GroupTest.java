package io.actorboot.cluster;

import io.actorboot.behaviour.GroupBehaviour;

class GroupTest extends GroupBehaviour {}
