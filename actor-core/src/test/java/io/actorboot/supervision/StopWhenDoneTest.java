package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.Reply;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Ref;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The clock never moves here, so a process that polled for its replies would never stop. */
class StopWhenDoneTest extends TestNode {

    @BeforeEach
    void stopTheClock() {
        useManualTime();
    }

    private static void stopWhenDone(ActorRef ref, BooleanSupplier stillWanted) {
        Ref.of(ref).process().stopWhenDone(Lane.MAIN, ExitStatus.SHUTDOWN, stillWanted);
    }

    @Test
    void theProcessEndsWithTheLastReplyThatItOwes() {
        Puppet puppet = puppet();
        List<Reply> deferred = new ArrayList<>();
        CompletableFuture<Object> first = puppet.askAsync(ctx -> deferred.add(ctx.deferReply()));
        CompletableFuture<Object> second = puppet.askAsync(ctx -> deferred.add(ctx.deferReply()));

        stopWhenDone(puppet.ref, () -> true);
        puppet.run(ctx -> deferred.getFirst().send("one"));
        puppet.run(ctx -> {});
        assertThat(puppet.stops).isEmpty();
        deferred.getLast().send("two");

        assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.SHUTDOWN);
        assertThat(List.of(within(first), within(second))).containsExactly("one", "two");
    }

    @Test
    void aRequestThatIsNoLongerWantedLeavesTheProcessRunning() {
        Puppet puppet = puppet();

        stopWhenDone(puppet.ref, () -> false);
        puppet.ref.send("later");

        assertThat(puppet.seen()).containsExactly("later");
        assertThat(puppet.stops).isEmpty();
    }

    @Test
    void aReplyThatRacesWithTheRequestNeverLeavesTheProcessRunning() {
        for (int round = 0; round < 5_000; round++) {
            Puppet puppet = puppet();
            CompletableFuture<Reply> deferred = new CompletableFuture<>();
            CompletableFuture<Object> answer = puppet.askAsync(ctx -> deferred.complete(ctx.deferReply()));
            Reply reply = within(deferred);

            stopWhenDone(puppet.ref, () -> true);
            for (int spins = round % 200; spins > 0; spins--) {
                Thread.onSpinWait();
            }
            reply.send(round);

            assertThat(exitOf(puppet.ref)).isEqualTo(ExitStatus.SHUTDOWN);
            assertThat(within(answer)).isEqualTo(round);
        }
    }
}
