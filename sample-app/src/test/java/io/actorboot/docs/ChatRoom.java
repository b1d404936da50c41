package io.actorboot.docs;

import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import java.util.HashSet;
import java.util.Set;

@ActorComponent(name = "chat", instances = Instances.PER_KEY)
class ChatRoom {
    private final Set<ActorRef> clients = new HashSet<>();

    @OnMessage
    void enter(Connected client) {
        clients.add(client.connection());
        client.connection().send("You are number " + clients.size());
    }

    @OnMessage
    void say(TextReceived message) {
        clients.forEach(client -> client.send(message.text()));
    }

    @OnMessage
    void leave(Disconnected client) {
        clients.remove(client.connection());
    }
}
