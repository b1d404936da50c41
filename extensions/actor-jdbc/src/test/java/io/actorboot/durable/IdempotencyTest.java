package io.actorboot.durable;

import static io.actorboot.durable.Bank.HOOKS;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.CallRejectedException;
import java.sql.Connection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IdempotencyTest extends BankTestBase {

    @Test
    void aRepeatGetsTheFirstReplyAcrossAKillAndADelete() {
        assertThat(List.of(account.deposit("a", 5), account.deposit("b", 1), account.deposit("a", 5)))
                .containsExactly(5L, 6L, 5L);
        CompletableFuture<?> ended = bank.node.whenExited(bank.ref(key));
        bank.node.kill(bank.ref(key));
        ended.join();
        assertThat(account.deposit("b", 1)).isEqualTo(6);
        step(actor -> actor.state.delete());

        assertThat(account.deposit("a", 5)).isEqualTo(5);
        assertThat(seenBy(key)).containsExactly("deposit a", "deposit b");
        assertThat(bank.stored(key)).isNull();
        assertThat(bank.account(newKey()).deposit("a", 2)).as("another actor").isEqualTo(2);
    }

    @Test
    void twoCallsAtOnceRunOnceAndBothWaitForTheCommit() throws Exception {
        step(actor -> actor.log.add("x"));
        List<CompletableFuture<Bank.Receipt>> calls;

        try (Connection lock = bank.lock(key)) {
            calls = Stream.of(List.of("p", "q"), List.of("q", "p"))
                    .map(tags -> bank.ref(key).callAsync(new Bank.Deposit("a", 5, new LinkedHashSet<>(tags))))
                    .toList();
            awaitStepsRun();
            awaitLaterCommit();
            assertThat(calls).noneMatch(CompletableFuture::isDone);
        }

        assertThat(calls).extracting(CompletableFuture::join).containsOnly(new Bank.Receipt(5, List.of("x")));
        assertThat(seenBy(key)).hasSize(1);
    }

    @Test
    void theSameKeyWithOtherArgumentsAnotherMethodOrAnotherPrincipalIsRejected() {
        signIn("ada", "ROLE_TELLER");
        account.deposit("a", 5);

        assertThatThrownBy(() -> account.deposit("a", 6))
                .isInstanceOf(CallRejectedException.class)
                .hasMessageContaining("another request");
        assertThatThrownBy(() -> account.depositAsTeller("a", 5)).isInstanceOf(CallRejectedException.class);
        signIn("bob", "ROLE_TELLER");
        assertThatThrownBy(() -> account.deposit("a", 5)).isInstanceOf(CallRejectedException.class);
        assertThat(balance()).isEqualTo(5L);
    }

    @Test
    void methodSecurityAppliesToARepeat() {
        signIn("ada", "ROLE_TELLER");
        assertThat(List.of(account.depositAsTeller("a", 5), account.depositAsTeller("a", 5)))
                .containsOnly(5L);

        signIn("ada", "ROLE_CUSTOMER");
        assertThatThrownBy(() -> account.depositAsTeller("a", 5))
                .isInstanceOf(org.springframework.security.access.AccessDeniedException.class);
        assertThat(account.deposit("b", 1)).isEqualTo(6);
    }

    @Test
    void aNullKeyAndARejectedCallAreNotRemembered() {
        HOOKS.put("deposit " + key, actor -> {
            HOOKS.remove("deposit " + key);
            throw new CallRejectedException("not now");
        });

        assertThatThrownBy(() -> account.deposit(key, 5)).hasMessage("not now");
        assertThat(List.of(account.deposit(key, 7), account.deposit(null, 1), account.deposit(null, 1)))
                .containsExactly(7L, 8L, 9L);
    }

    @Test
    void aRequestThatWasSentKeepsItsReplyForACall() {
        Bank.Deposit deposit = new Bank.Deposit("a", 5, Set.of());
        bank.ref(key).send(deposit);

        assertThat(bank.ref(key).call(deposit)).isEqualTo(new Bank.Receipt(5, List.of()));
        assertThat(seenBy(key)).hasSize(1);
    }

    @Test
    void aKeyIsFoundInASubtypeInAPlainClassAndInAnOverriddenMethod() {
        for (int round = 0; round < 2; round++) {
            assertThat(account.apply(new Bank.Credit("a", 5))).isOne();
            assertThat(account.apply(new Bank.Bonus("b"))).isEqualTo(2);
            assertThat(bank.ref(key).call(new Bank.Bonus("c"), Long.class)).isEqualTo(3);
            assertThat(account.refund("d")).isEqualTo(4);
        }
        assertThatThrownBy(() -> account.apply(new Bank.Debit("a", 5))).hasMessageContaining("another request");
    }

    @Test
    void longKeysThatDifferAtTheEndAreToldApart() {
        String prefix = "\0x".repeat(5_000);

        assertThat(List.of(
                        account.deposit(prefix + "a", 1),
                        account.deposit(prefix + "b", 1),
                        account.deposit(prefix + "a", 1)))
                .containsExactly(1L, 2L, 1L);
    }

    @Test
    void aKeyThatHasExpiredRunsAgain() {
        account.deposit("a", 5);
        bank.jdbc.update("update actor_reply set expires_at = 1 where actor_key = ?", key);

        assertThat(List.of(account.deposit("a", 6), account.deposit("a", 6))).containsOnly(11L);
    }

    @Test
    void deferReplyAndForwardThrow() {
        HOOKS.put("deposit " + key + " defers", actor -> ActorContext.current().deferReply());
        HOOKS.put(
                "deposit " + key + " forwards", actor -> ActorContext.current().forward(bank.ref("other")));

        assertThatThrownBy(() -> account.deposit(key + " defers", 1))
                .hasMessageContaining("cannot defer the reply, because the call has an idempotency key");
        assertThatThrownBy(() -> account.deposit(key + " forwards", 1)).hasMessageContaining("cannot forward");
        assertThat(balance()).isEqualTo(0L);
    }
}
