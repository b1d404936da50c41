package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.RemoteMessage;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;

/** Owns the topic, which so outlives the auctions that come and go. Each node has one, for its own watchers. */
@ActorComponent("feed")
class FeedActor implements Feed {

    private final ActorNode node;

    @SuppressWarnings("NullAway.Init") // register() runs before any message
    private TopicPublisher bids;

    FeedActor(ActorNode node) {
        this.node = node;
    }

    @OnStart
    void register(ActorContext ctx) {
        bids = ctx.registerTopic(TOPIC, TopicOptions.defaults());
    }

    @Override
    public void announce(Auction auction) {
        bids.publish(auction);
        for (String other : node.cluster().nodes()) {
            if (!other.equals(node.name())) {
                node.ref("feed", other).send(new FromElsewhere(auction));
            }
        }
    }

    @OnMessage
    void publish(FromElsewhere news) {
        bids.publish(news.auction());
    }

    @RemoteMessage
    record FromElsewhere(Auction auction) {}
}
