package io.actorboot.net.spi;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.remote.NetworkSpec;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendBudgetTest {

    private static final int MB = 1 << 20;

    private final SendBudget budget = new SendBudget(NetworkSpec.enabled("a cookie for tests"), 256 * MB);

    @Test
    void aSinglePeerHasItsWholeLimitAndTwiceThatForReplies() {
        Peer only = new Peer();

        assertThat(only.fill(MB, false)).isEqualTo(32 * MB);
        assertThat(only.fill(MB, true)).isEqualTo(64 * MB);
        assertThat(only.share.isOverloaded(only.queued)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"10, 1000", "10, 16000000", "100, 20000", "100, 3000000"})
    void stalledPeersStayWithinTheBoundAndLeaveRoomForAHealthyPeer(int count, int size) {
        Peer healthy = new Peer();
        List<Peer> stalled = Stream.generate(Peer::new).limit(count).toList();

        stalled.forEach(peer -> peer.fill(size, false));
        long total = stalled.stream().mapToLong(peer -> peer.fill(size, true)).sum();

        assertThat(total).isBetween(64L * MB, 128L * MB);
        assertThat(stalled).noneMatch(peer -> peer.share.isOverloaded(peer.queued));
        assertThat(healthy.fill(1_000, false)).isGreaterThan(100_000);
        stalled.forEach(peer -> peer.share.close());
        assertThat(healthy.fill(1_000, false)).isGreaterThanOrEqualTo(32 * MB);
    }

    @Test
    void packetsThatCannotBeRefusedEndOnlyTheConnectionsWithLongQueues() {
        Peer healthy = new Peer().add(MB);
        List<Peer> stalled =
                Stream.generate(() -> new Peer().add(30 * MB)).limit(5).toList();

        assertThat(stalled).allMatch(peer -> peer.share.isOverloaded(peer.queued));
        assertThat(healthy.share.isOverloaded(healthy.queued)).isFalse();
    }

    private final class Peer {

        long queued;
        final SendBudget.Share share = budget.open(() -> queued);

        Peer add(long bytes) {
            queued += bytes;
            share.update();
            return this;
        }

        long fill(int size, boolean isReply) {
            while (share.hasRoom(queued, size, isReply)) {
                add(size);
            }
            return queued;
        }
    }
}
