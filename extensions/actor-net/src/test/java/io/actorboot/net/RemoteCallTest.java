package io.actorboot.net;

import io.actorboot.behaviour.CallBehaviour;
import io.actorboot.testing.Distance;

class RemoteCallTest extends CallBehaviour {

    @Override
    protected Distance distance() {
        return OverTcp.forBehaviour();
    }
}
