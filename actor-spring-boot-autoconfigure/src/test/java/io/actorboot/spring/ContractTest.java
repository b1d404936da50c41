package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeout;
import io.actorboot.CallTimeoutException;
import io.actorboot.MessagePriority;
import io.actorboot.Request;
import io.actorboot.SpawnException;
import io.actorboot.spring.internal.web.FailureResponses;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import reactor.core.publisher.Mono;

/** Ordinary Java signatures in a contract. */
@ExtendWith(OutputCaptureExtension.class)
public class ContractTest {

    static class NoFunds extends Exception {}

    record Statement(long balance) {}

    record Withdraw(long cents) implements Request<Long> {}

    record Describe() implements Request<String> {}

    @ActorContract
    interface Till {
        void open();
    }

    @ActorComponent("till")
    static class TillActor implements Till {
        @Override
        @CallTimeout("30s")
        @OnCall(rejectsWith = NoFunds.class)
        public void open() {}

        @OnCall
        Object show(String order) {
            return ActorContext.current().node().ref("order").forKey(order).call(Apps.SELF);
        }
    }

    @ActorContract
    @CallTimeout("40ms")
    public interface Slow {
        CompletableFuture<String> never();

        @CallTimeout("PT0.06S")
        CompletableFuture<String> neverEither();
    }

    @ActorContract
    public interface Account {
        void withdraw(long cents) throws NoFunds;

        void export() throws IOException;

        Future<String> describe(boolean fails);

        Statement[] statements();

        CompletableFuture<Void> withdrawLater(long cents);

        Mono<Void> withdrawReactively(long cents);
    }

    @ActorComponent("account")
    static class AccountActor implements Account, Slow {

        private long balance = 10;

        @Override
        @OnCall(rejectsWith = NoFunds.class)
        public void withdraw(long cents) throws NoFunds {
            if (cents > balance) {
                throw new NoFunds();
            }
            balance -= cents;
        }

        @OnCall(rejectsWith = NoFunds.class)
        long withdraw(Withdraw request) throws NoFunds {
            withdraw(request.cents());
            return balance;
        }

        @Override
        @OnCall(rejectsWith = NoFunds.class)
        public CompletableFuture<Void> withdrawLater(long cents) {
            return CompletableFuture.failedFuture(new NoFunds());
        }

        @Override
        @OnCall(rejectsWith = NoFunds.class)
        public Mono<Void> withdrawReactively(long cents) {
            return Mono.error(new NoFunds());
        }

        @OnCall
        Future<String> describe(Describe request) {
            return describe(false);
        }

        @Override
        public void export() throws IOException {
            throw new IOException("planned");
        }

        @Override
        public Future<String> describe(boolean fails) {
            FutureTask<String> task = new FutureTask<>(() -> {
                if (fails) {
                    throw new CallRejectedException("no");
                }
                return "an account";
            });
            Thread.startVirtualThread(task);
            return task;
        }

        @Override
        public Statement[] statements() {
            return new Statement[] {new Statement(balance)};
        }

        @Override
        public CompletableFuture<String> never() {
            return new CompletableFuture<>();
        }

        @Override
        public CompletableFuture<String> neverEither() {
            return never();
        }
    }

    @ActorComponent(name = "order", instances = Instances.PER_KEY)
    static class MissingOrder extends Apps.Journaling {
        @OnStart
        void load() {
            throw new CallRejectedException("there is no such order");
        }
    }

    @Test
    void aCheckedRejectionReachesItsCallerAndOneThatIsNotNamedGetsAWarning(CapturedOutput output) {
        Apps.with(AccountActor.class).run(context -> {
            Account account = context.getBean(Account.class);
            account.withdraw(3);

            assertThatThrownBy(() -> account.withdraw(8)).isInstanceOf(NoFunds.class);
            assertThatThrownBy(() -> Apps.ref(context, "account").call(new Withdraw(8)))
                    .isExactlyInstanceOf(ActorException.class)
                    .hasCauseInstanceOf(NoFunds.class);
            assertThatThrownBy(account.withdrawLater(8)::join).cause().isInstanceOf(NoFunds.class);
            assertThat(account.withdrawReactively(8)
                            .thenReturn("paid")
                            .onErrorReturn(NoFunds.class, "no funds")
                            .block())
                    .isEqualTo("no funds");
            assertThat(account.statements()).containsExactly(new Statement(7));
            assertThat(output)
                    .contains("export() declares java.io.IOException", "rejectsWith = IOException.class")
                    .doesNotContain("NoFunds");
            assertThatThrownBy(account::export).isInstanceOf(ActorCrashedException.class);
        });
    }

    @Test
    void aPlainFutureWorksAsACompletableFutureDoes() {
        Apps.with(AccountActor.class).run(context -> {
            Account account = context.getBean(Account.class);

            assertThat(account.describe(false).get()).isEqualTo("an account");
            assertThat(Apps.ref(context, "account").call(new Describe())).isEqualTo("an account");
            assertThatThrownBy(account.describe(true)::get).hasCauseInstanceOf(CallRejectedException.class);
        });
    }

    @Test
    void aMethodsTimeOutOverridesItsContractsAndTheCallersOverridesBoth() {
        Apps.with(AccountActor.class)
                .withPropertyValues("actor.node.call-timeout=90ms")
                .run(context -> {
                    ActorRef ref = Apps.ref(context, "account");
                    Slow slow = ref.withPriority(MessagePriority.HIGH).as(Slow.class);

                    assertThatThrownBy(slow.never()::join)
                            .hasCauseInstanceOf(CallTimeoutException.class)
                            .hasMessageContaining("40 ms");
                    assertThatThrownBy(slow.neverEither()::join).hasMessageContaining("60 ms");
                    assertThatThrownBy(ref.withTimeout(Duration.ofMillis(90))
                                    .as(Slow.class)
                                    .neverEither()::join)
                            .hasMessageContaining("90 ms");
                });
    }

    @Test
    void annotationsThatTheCallerCannotSeeGetWarnings(CapturedOutput output) {
        Apps.with(TillActor.class).run(context -> assertThat(context).hasNotFailed());

        assertThat(output).contains("Put @CallTimeout on the contract", "does not declare", "@Throws");
    }

    @Test
    void aRejectedStartAndALongKeyKeepTheirStatusThroughAnotherHandler() {
        Apps.with(MissingOrder.class, TillActor.class).run(context -> {
            Function<String, Integer> statusOf = order -> FailureResponses.responseTo(
                            catchThrowable(() -> Apps.ref(context, "till").call(order, Object.class)))
                    .status();

            assertThat(statusOf.apply("7")).isEqualTo(422);
            assertThat(statusOf.apply("7".repeat(2_000))).isEqualTo(400);
        });
    }

    @Test
    void aStartThatRejectsFailsItsCallAndLogsNoStack(CapturedOutput output) {
        Apps.with(MissingOrder.class).run(context -> {
            ActorRef order = context.getBean(ActorNode.class).ref("order").forKey("7");

            assertThatThrownBy(() -> order.call(Apps.SELF))
                    .isInstanceOf(SpawnException.class)
                    .hasCauseInstanceOf(CallRejectedException.class);
            assertThat(output).doesNotContain("ERROR", "\tat ");
        });
    }
}
