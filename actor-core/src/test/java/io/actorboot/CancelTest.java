package io.actorboot;

import io.actorboot.behaviour.CancelBehaviour;

class CancelTest extends CancelBehaviour {}
