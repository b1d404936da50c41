package io.actorboot.sample;

import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.actorboot.durable.Outbox;
import io.actorboot.log.LogLevel;
import io.actorboot.test.ActorTest;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest({CaretakerActor.class, InvoiceActor.class})
class SettlementTest {
    @MockitoBean
    AuctionStore store;

    @Autowired
    SimulatedNode sim;

    @Test
    void theCaretakerArchivesAtThreeEachNight() {
        sim.advanceTime(Duration.ofDays(2));

        verify(store, times(2)).archiveClosedBefore(any());
        verify(store).archiveClosedBefore(Instant.parse("2029-12-03T03:00:00Z"));
    }

    @Test
    void oneWorkerSettlesAnAuctionFromTheOutbox(@Autowired Outbox outbox, @Autowired Invoices invoices) {
        Auction lamp = new Auction(1, "Lamp", 150, "Ada", 1, false, Instant.EPOCH);
        when(store.settle(lamp)).thenReturn(true);

        outbox.to(invoices).settle(lamp);
        sim.advanceTime(Duration.ofSeconds(1));

        sim.shouldHaveLogged(LogLevel.INFO, "Auction 1 is settled at 150 cents")
                .by("invoices")
                .times(1);
    }
}
