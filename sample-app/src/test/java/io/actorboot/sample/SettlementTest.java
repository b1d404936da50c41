package io.actorboot.sample;

import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.actorboot.log.LogLevel;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest({CaretakerActor.class, FeedActor.class, InvoiceActor.class})
class SettlementTest {
    @MockitoBean
    AuctionStore store;

    @Autowired
    SimulatedNode sim;

    @Test
    void theCaretakerWakesUnsettledAuctionsEachMinute(@Autowired KeyedActors<Bidding> auctions) {
        when(store.unsettledIds()).thenReturn(List.of(4L, 9L));

        sim.advanceTime(Duration.ofMinutes(10));

        sim.shouldHaveSent(AuctionActor.CheckTime.class)
                .times(20)
                .to(auctions.ref("9"))
                .times(10);
    }

    @Test
    void theCaretakerArchivesAtThreeEachNight() {
        sim.advanceTime(Duration.ofDays(2));

        verify(store, times(2)).archiveClosedBefore(any());
        verify(store).archiveClosedBefore(Instant.parse("2029-12-03T03:00:00Z"));
    }

    @Test
    void oneWorkerSettlesAnAuctionThatTheFeedAnnouncesAsClosed(@Autowired Feed feed) {
        Auction lamp = new Auction(1, "Lamp", 150, "Ada", 1, true, Instant.EPOCH);
        when(store.settle(any())).thenReturn(true);

        feed.announce(lamp);
        verify(store, never()).settle(any());
        feed.announce(lamp.closed());

        sim.shouldHavePublished(Auction.class).to(Feed.TOPIC).times(2);
        sim.shouldHaveLogged(LogLevel.INFO, "Auction 1 is settled at 150 cents")
                .by("invoices")
                .times(1);
    }
}
