package io.actorboot.durable;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.durable.testing.Database;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

/** Runs a test on the shared {@link Bank} of each database, with a key of its own. */
@ParameterizedClass
@MethodSource("io.actorboot.durable.testing.Database#all")
abstract class BankTestBase {

    private static final AtomicInteger KEYS = new AtomicInteger();

    @org.junit.jupiter.params.Parameter
    Database database;

    Application bank;
    String key;
    Bank.Account account;
    Outbox outbox;

    @BeforeEach
    final void chooseKey() {
        bank = Application.shared(database);
        key = newKey();
        account = bank.account(key);
        outbox = bank.bean(Outbox.class);
    }

    @AfterEach
    final void signOut() {
        SecurityContextHolder.clearContext();
    }

    static String newKey() {
        return "k" + KEYS.incrementAndGet();
    }

    static void signIn(String name, String... authorities) {
        SecurityContextHolder.getContext()
                .setAuthentication(new TestingAuthenticationToken(name, "a secret password", authorities));
    }

    /** Runs code in a step. */
    final void step(Consumer<Bank.AccountActor> code) {
        account.run(script(code));
    }

    static <A> Bank.Script<A> script(Consumer<A> code) {
        return actor -> {
            code.accept(actor);
            return null;
        };
    }

    final Object balance() {
        return account.run(actor -> actor.balance);
    }

    @SuppressWarnings("unchecked")
    final List<String> log() {
        return (List<String>) account.run(actor -> actor.log);
    }

    /** Returns a process that adds its messages to the list, and answers each call with "called". */
    final ActorRef collector(List<Object> messages) {
        return bank.node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                messages.add(message);
            }

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                messages.add(request);
                return "called";
            }
        });
    }

    /** Returns when the key has run the steps that were sent before, whether or not they have been committed. */
    final void awaitStepsRun() {
        CompletableFuture<Boolean> ran = new CompletableFuture<>();
        account.tell(actor -> ran.complete(true));
        ran.join();
    }

    /**
     * Returns when a write that was submitted later has been committed, so that an earlier write has had its chance.
     */
    final void awaitLaterCommit() {
        bank.account(newKey()).run(actor -> ++actor.balance);
    }

    static Throwable failureOf(CompletableFuture<?> call) {
        return catchThrowable(call::join).getCause();
    }

    final List<Map<String, Object>> parked() {
        return bank.jdbc.queryForList("select attempts, last_error from actor_parked where actor_key = ?", key);
    }
}
