package io.actorboot.net;

import io.actorboot.behaviour.TopicBehaviour;
import io.actorboot.testing.Distance;

class RemoteTopicTest extends TopicBehaviour {

    @Override
    protected Distance distance() {
        return OverTcp.forBehaviour();
    }
}
