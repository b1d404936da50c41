package io.actorboot.sample;

import io.actorboot.ActorContext;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnStart;

/** Owns the topic, which so outlives the auctions that come and go. */
@ActorComponent("feed")
class FeedActor implements Feed {

    @SuppressWarnings("NullAway.Init") // register() runs before any message
    private TopicPublisher bids;

    @OnStart
    void register(ActorContext ctx) {
        bids = ctx.registerTopic(TOPIC, TopicOptions.defaults());
    }

    @Override
    public void announce(Auction auction) {
        bids.publish(auction);
    }
}
