package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.io.Disconnected;
import io.actorboot.io.EndOfData;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.StderrReceived;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.util.ArrayList;
import java.util.List;

@ActorComponent("sorter")
class Sorter {
    private final List<String> sorted = new ArrayList<>();

    @OnStart
    void start(ActorContext ctx) {
        ActorRef sort = ctx.spawnMeta(ExternalProgram.of("sort", "-r").withEnv("LC_ALL", "C"));
        sort.send("apple\npear\n");
        sort.send(new EndOfData());
    }

    @OnMessage
    void hear(Object message, ActorContext ctx) {
        switch (message) {
            case TextReceived line -> sorted.add(line.text());
            case StderrReceived line -> ctx.log().warn("sort says: {}", line.text());
            case Disconnected end ->
                ctx.log().info("{}, with exit code {}", sorted, end.exitCode().orElse(-1));
            default -> {}
        }
    }
}
