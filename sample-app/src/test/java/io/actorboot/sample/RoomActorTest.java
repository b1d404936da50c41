package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.test.ActorTest;
import io.actorboot.test.Invocation;
import io.actorboot.test.Match;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest(RoomActor.class)
class RoomActorTest {
    private static final Auction LAMP = new Auction(1, "Lamp", 100, null, 0, true, Instant.MAX);
    private static final String BID = "{\"bidder\": \"Ada\", \"amount\": 150}";

    @MockitoBean
    AuctionStore store;

    @Autowired
    SimulatedNode sim;

    ActorRef room;
    TestProbe client;

    @BeforeEach
    void enter() {
        when(store.find(1)).thenReturn(Optional.of(LAMP));
        ConnectionInfo socket = mock();
        when(socket.path()).thenReturn("/ws/auctions/1");
        room = sim.ref("room").forKey("1");
        client = sim.probe();
        room.send(new Connected(client.ref(), socket));
        client.expect(LAMP);
    }

    @Test
    void showsItsOwnAuctionUntilTheClientLeaves() {
        sim.publish(Feed.TOPIC, new Auction(2, "Vase", 5, null, 0, true, Instant.MAX));
        sim.publish(Feed.TOPIC, LAMP.closed());
        room.send(new Disconnected(client.ref(), ExitStatus.NORMAL));
        sim.publish(Feed.TOPIC, LAMP);

        client.expect(LAMP.closed());
        client.expectNothing(Duration.ZERO);
    }

    @Test
    void passesABidOnAndItsRefusalBack() {
        room.send(new TextReceived(client.ref(), BID));

        TestProbe auction = sim.probe("auction");
        auction.expect(Invocation.of(Bidding.class, it -> it.bid(new Bid("Ada", 150L))));
        auction.fail(BidRefused.closed());
        client.expect(new RoomActor.Refusal("The auction is closed."));
    }

    @Test
    void tellsTheBidderWhenTheAuctionDoesNotAnswer() {
        room.send(new TextReceived(client.ref(), BID));

        client.expectNothing(Duration.ofSeconds(29));
        assertThat(client.expect(RoomActor.Refusal.class).error()).contains("not confirmed");
    }

    @Test
    void refusesWhatIsNoBid() {
        room.send(new TextReceived(client.ref(), "{\"bidder\": \"\", \"amount\": 150}"));

        client.expect(new RoomActor.Refusal(BidRefused.malformed().getMessage()));
        sim.shouldNotHaveCalled(Match.any());
    }
}
