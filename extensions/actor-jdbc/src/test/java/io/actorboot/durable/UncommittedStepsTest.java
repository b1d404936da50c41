package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How far a process runs ahead of its commits, and who waits for those commits. */
class UncommittedStepsTest extends BankTestBase {

    private static final String MEGABYTE = "x".repeat(1 << 20);

    private final AtomicInteger ran = new AtomicInteger();

    private List<CompletableFuture<Object>> tenStepsThatReply(Object reply) {
        return IntStream.range(0, 10)
                .mapToObj(n -> account.runAsync(actor -> {
                    actor.balance++;
                    ran.incrementAndGet();
                    return reply;
                }))
                .toList();
    }

    @Test
    void anActorStopsRunningAheadWhenItsWaitingStepsHoldFourMegabytes() throws Exception {
        step(actor -> actor.balance = 1);
        List<CompletableFuture<Object>> calls;

        try (Connection lock = bank.lock(key)) {
            calls = tenStepsThatReply(MEGABYTE);
            eventually(() -> assertThat(ran).hasValueGreaterThanOrEqualTo(4));
            awaitLaterCommit();
            assertThat(ran).hasValue(4);
        }

        assertThat(calls).extracting(CompletableFuture::join).containsOnly(MEGABYTE);
    }

    @Test
    void noActorRunsAheadWhileTheWaitingStepsOfTheNodeHoldTheirShareOfTheHeap() throws Exception {
        String otherKey = newKey();
        bank.account(otherKey).run(actor -> actor.balance = 1);
        step(actor -> actor.balance = 1);
        int share = (int) (Runtime.getRuntime().maxMemory() / 16 / MEGABYTE.length()) + 1;
        CompletableFuture<Thread> filled = new CompletableFuture<>();

        try (Connection lock = bank.lock(key)) {
            CompletableFuture<Object> large;
            try (Connection otherLock = bank.lock(otherKey)) {
                large = bank.account(otherKey).runAsync(actor -> {
                    actor.balance++;
                    filled.complete(Thread.currentThread());
                    return List.copyOf(Collections.nCopies(share, MEGABYTE));
                });
                // The step blocks its thread once its bytes have been counted.
                eventually(() ->
                        assertThat(filled.join().getState()).isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING));
                tenStepsThatReply("small");
                eventually(() -> assertThat(ran).hasPositiveValue());
                awaitLaterCommit();
                assertThat(ran).hasValue(1);
            }
            large.join();
        }

        assertThat(balance()).isEqualTo(11L);
    }

    @Test
    void afterAKillDuringTheFirstWriteTheNextProcessWaitsForThatWrite() throws Exception {
        AtomicInteger starts = new AtomicInteger();
        HOOKS.put("start " + key, actor -> starts.incrementAndGet());
        CompletableFuture<Object> next;

        try (Connection frozen = DriverManager.getConnection(bank.url)) {
            frozen.setAutoCommit(false);
            frozen.createStatement()
                    .execute("insert into actor_state values (" + -key.hashCode() + ", 'default', 'account', '" + key
                            + "', null, 1, 1, 1, '{}')");
            CompletableFuture<Object> killed = account.runAsync(actor -> actor.balance = 7);
            awaitStepsRun();
            awaitLaterCommit();
            bank.node.kill(bank.ref(key));
            assertThat(failureOf(killed)).isInstanceOf(MaybeStoredException.class);
            next = account.runAsync(actor -> actor.balance);
            awaitLaterCommit();
            assertThat(starts).hasValue(1);
            frozen.rollback();
        }

        assertThat(next.join()).isEqualTo(7L);
    }
}
