package io.actorboot.docs;

import io.actorboot.net.Datagram;
import io.actorboot.net.DatagramReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;

@ActorComponent(name = "mirror", poolSize = 4)
class Mirror {
    @OnMessage
    void reflect(DatagramReceived datagram) {
        datagram.socket().send(new Datagram(datagram.from(), datagram.bytes()));
    }
}
