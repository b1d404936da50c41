package io.actorboot.durable.docs;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.RemoteMessage;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.cluster.MemberJoined;
import io.actorboot.cluster.MemberLeft;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.security.Principal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

@ActorComponent(name = "chat", instances = Instances.PER_KEY)
class Chat {
    @RemoteMessage
    record Said(String name, String text) {}

    @RemoteMessage
    record Online(List<String> names) {}

    private final Map<ActorRef, String> names = new HashMap<>();
    private List<GroupMember> announced = List.of();
    private Group room;

    @OnStart
    void open(ActorContext ctx) {
        room = ctx.node().cluster().group("room/" + ctx.key());
        ctx.monitor(room);
    }

    @OnMessage
    void enter(Connected client) {
        String name = client.info().principal().map(Principal::getName).orElse("guest");
        names.put(client.connection(), name);
    }

    @OnMessage
    void say(TextReceived message) {
        room.publish(new Said(names.get(message.connection()), message.text()));
    }

    @OnMessage
    void leave(Disconnected client) {
        names.remove(client.connection());
    }

    @OnMessage
    void joined(MemberJoined notice) {
        announce();
    }

    @OnMessage
    void left(MemberLeft notice) {
        announce();
    }

    private void announce() {
        List<GroupMember> online = room.members();
        if (!online.equals(announced)) {
            announced = online;
            room.publish(new Online(online.stream().map(GroupMember::label).toList()));
        }
    }
}
