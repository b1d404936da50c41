package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.cluster.ElectionEvent;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;

@ActorComponent("importer")
class Importer {
    @OnStart
    void join(ActorContext ctx) {
        ctx.joinElection("imports");
    }

    @OnMessage
    void lead(ElectionEvent.Leading lead) {
        lead.election().broadcast("I import in term " + lead.term());
    }

    @OnMessage
    void hear(String news, ActorContext ctx) {
        ctx.log().info(news);
    }
}
