package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.testing.Gate;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ContractTest extends TestNode {

    interface Readable {
        long balance();
    }

    @ActorContract
    interface Account extends Readable {
        void withdraw(long cents) throws IOException;

        CompletableFuture<Long> balanceLater();

        @OneWay
        void deposit(long cents, Gate gate) throws Exception;

        default Address whoRunsThis() {
            return ActorContext.current().self().address();
        }
    }

    @ActorContract
    interface Talkative {
        @OneWay
        int count();
    }

    static class AccountActor implements Actor, Account {
        private long balance = 10;

        @Override
        public long balance() {
            return balance;
        }

        @Override
        public void withdraw(long cents) throws IOException {
            if (cents < 0) {
                throw new IOException("negative");
            }
            if (cents > balance) {
                throw new CallRejectedException("overdrawn");
            }
            balance -= cents;
        }

        @Override
        public CompletableFuture<Long> balanceLater() {
            return CompletableFuture.completedFuture(balance);
        }

        @Override
        public void deposit(long cents, Gate gate) throws Exception {
            gate.pass();
            balance += cents;
        }
    }

    @Test
    void methodsAreCallsAsyncCallsAndSends() throws Exception {
        ActorRef ref = node.spawn(AccountActor::new);
        Account account = ref.as(Account.class);
        Gate gate = gate();
        account.deposit(5, gate);
        CompletableFuture<Long> later = account.balanceLater();
        assertThat(later).isNotDone();
        gate.open();
        account.withdraw(3);
        assertThat(within(later)).isEqualTo(15);
        assertThat(account.balance()).isEqualTo(12);
        assertThat(account.whoRunsThis()).isEqualTo(ref.address());
    }

    @Test
    void aVoidMethodIsACallThatReportsRejectionsAndCrashes() {
        Account account = node.spawn(AccountActor::new).as(Account.class);
        assertThatThrownBy(() -> account.withdraw(11)).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> account.withdraw(-1))
                .isInstanceOf(ActorCrashedException.class)
                .hasMessageStartingWith("call Account.withdraw to")
                .hasCauseInstanceOf(IOException.class);
    }

    @Test
    void anActorThatLacksTheContractHasNoHandler() {
        assertThatThrownBy(puppet().ref.as(Account.class)::balance).isInstanceOf(UnhandledRequestException.class);
    }

    @Test
    void objectsOwnMethodsSendNothing() {
        Account account = node.ref("nobody").as(Account.class);
        assertThat(account)
                .isEqualTo(node.ref("nobody").as(Account.class))
                .hasSameHashCodeAs(node.ref("nobody").as(Account.class))
                .isNotEqualTo(node.ref("other").as(Account.class))
                .hasToString("Account at 'nobody'");
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void whatIsNoContractIsRefusedWithTheCure() {
        ActorRef ref = node.ref("any");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ref.as(Readable.class))
                .withMessageContaining("@ActorContract");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ref.as(Talkative.class))
                .withMessageContaining("count is marked @OneWay");
    }
}
