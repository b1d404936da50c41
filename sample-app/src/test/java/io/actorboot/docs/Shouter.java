package io.actorboot.docs;

import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import java.util.Locale;

@ActorComponent("shouter")
class Shouter {
    @OnMessage
    void greet(Connected client) {
        client.connection().send("Say something\n");
    }

    @OnMessage
    void shout(TextReceived line) {
        line.connection().send(line.text().toUpperCase(Locale.ROOT) + "\n");
    }

    @OnMessage
    void forget(Disconnected client) {}
}
