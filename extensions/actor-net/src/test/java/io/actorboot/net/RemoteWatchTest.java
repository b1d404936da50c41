package io.actorboot.net;

import io.actorboot.behaviour.WatchBehaviour;
import io.actorboot.testing.Distance;

class RemoteWatchTest extends WatchBehaviour {

    @Override
    protected Distance distance() {
        return OverTcp.forBehaviour();
    }
}
