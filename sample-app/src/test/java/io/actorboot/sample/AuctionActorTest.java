package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.actorboot.ActorCrashedException;
import io.actorboot.ExitStatus;
import io.actorboot.durable.DurableTestKit;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import io.actorboot.test.Invocation;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest(AuctionActor.class)
class AuctionActorTest {
    @MockitoBean
    AuctionStore store;

    @Autowired
    SimulatedNode sim;

    @Autowired
    KeyedActors<Bidding> auctions;

    @MockitoBean
    BidReader reader;

    Auction lamp;

    @BeforeEach
    void storeAnAuction() {
        lamp = new Auction(1, "Lamp", 100, null, 0, true, sim.clock().instant().plus(Duration.ofDays(7)));
        when(store.get(1)).thenReturn(lamp);
    }

    @Test
    void isSettledWithItsHighestBidWhenItCloses() {
        auctions.get("1").open();
        Auction raised = auctions.get("1").bid(null, new Bid("Ada", 150L));
        sim.advanceTime(Duration.ofDays(7));

        TestProbe invoices = sim.probe("invoices"); // in the place of InvoiceActor
        invoices.expect(Invocation.of(Invoices.class, it -> it.settle(raised.closed())));
    }

    @Test
    void refusesALowBidAndALateOneEvenIfItsReminderHasNotFired() {
        assertThatThrownBy(() -> auctions.get("1").bid(null, new Bid("Ada", 100L)))
                .hasMessageContaining("above the price");
        sim.setClock(lamp.closesAt());
        assertThatThrownBy(() -> auctions.get("1").bid(null, new Bid("Ada", 150L)))
                .hasMessage("The auction is closed.");

        verify(store, never()).saveBid(any());
    }

    @Test
    void stopsWhileItIsIdleAndStillClosesOnTimeAfterARestart(@Autowired DurableTestKit kit) {
        auctions.get("1").open();
        sim.advanceTime(Duration.ofDays(3));
        sim.shouldHaveStopped(auctions.ref("1")).where(ExitStatus::isNormal);

        kit.restartNode();

        TestProbe invoices = sim.probe("invoices");
        invoices.expectNothing(Duration.ofDays(4).minusSeconds(1));
        invoices.expect(Invocation.of(Invoices.class, it -> it.settle(lamp.closed())));
    }

    @Test
    void aBidThatCannotBeStoredIsForgottenWithTheProcess() {
        doThrow(new IllegalStateException("disk full")).doNothing().when(store).saveBid(any());

        assertThatThrownBy(() -> auctions.get("1").bid(null, new Bid("Ada", 900L)))
                .isInstanceOf(ActorCrashedException.class);

        assertThat(auctions.get("1").bid(null, new Bid("Bo", 150L))).isEqualTo(lamp.after(new Bid("Bo", 150L)));
        sim.shouldHaveCrashed(IllegalStateException.class).times(1);
    }

    private TestProbe connect(String path) {
        ConnectionInfo info = Mockito.mock();
        when(info.path()).thenReturn(path);
        TestProbe client = sim.probe();
        auctions.ref("1").send(new Connected(client.ref(), info));
        return client;
    }

    private void join(TestProbe client) {
        sim.node().cluster().group("auction/1").join(client.ref());
    }

    @Test
    void aSocketBeginsWithThePresentStateAndAnEventStreamWithTheNextChange() {
        TestProbe socket = connect("/ws/auctions/1");
        TestProbe stream = connect("/api/auctions/1/events");
        join(socket);
        join(stream);
        socket.expect(lamp);

        Auction raised = auctions.get("1").bid(null, new Bid("Ada", 150L));

        socket.expect(raised);
        stream.expect(raised);
    }

    @Test
    void aClientMissesNoBidBetweenItsHandshakeAndItsJoining() {
        TestProbe stream = connect("/api/auctions/1/events");
        Auction raised = auctions.get("1").bid(null, new Bid("Ada", 150L));

        join(stream);

        stream.expect(raised);
    }

    @Test
    void aRefusalGoesToTheSocketThatHasBid() {
        when(reader.read("low")).thenReturn(new Bid("Ada", 1L));
        TestProbe socket = sim.probe();

        auctions.ref("1").send(new TextReceived(socket.ref(), "low"));

        socket.expect(new AuctionActor.Refusal(BidRefused.notAbove(100).getMessage()));
    }
}
