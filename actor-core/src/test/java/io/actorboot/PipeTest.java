package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PipeTest extends TestNode {

    private final CompletableFuture<String> stage = new CompletableFuture<>();

    @Test
    void theValueIsMappedInsideTheProcessAndPassesAFullMailbox() {
        Puppet puppet = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        puppet.run(ctx -> ctx.pipeToSelf(stage, (value, failure) -> List.of(value, ctx.self())));
        Gate gate = block(puppet.ref);
        puppet.ref.send("fills it").orThrow();

        stage.complete("done");
        gate.open();

        assertThat(List.of(puppet.next(), puppet.next())).containsExactly("fills it", List.of("done", puppet.ref));
    }

    @Test
    void aFailureComesWithoutItsWrapper() {
        Puppet puppet = puppet();
        Exception cause = new IllegalStateException("no");
        puppet.run(ctx -> ctx.pipeToSelf(stage.thenApply(String::trim), (value, failure) -> failure));

        stage.completeExceptionally(cause);

        assertThat(puppet.next()).isSameAs(cause);
    }

    @Test
    void whatTheFunctionThrowsIsACrash() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.pipeToSelf(stage, (value, failure) -> Integer.parseInt(value)));

        stage.complete("many");

        assertThat(exitOf(puppet.ref).cause()).isInstanceOf(NumberFormatException.class);
        assertThat(deadLetters(DeadLetter.Reason.CRASHED)).containsExactly("many");
    }

    @Test
    void soIsWhatTheHandlerThrows() {
        Puppet puppet = puppet();
        Puppet.Action failing = ctx -> {
            throw new IllegalStateException("the database is down");
        };
        puppet.run(ctx -> ctx.pipeToSelf(stage, (value, failure) -> failing));

        stage.complete(null);

        assertThat(exitOf(puppet.ref).cause()).hasMessage("the database is down");
        assertThat(deadLetters(DeadLetter.Reason.CRASHED)).containsExactly(failing);
    }

    @Test
    void anOutcomeThatComesAfterTheProcessHasEndedIsADeadLetter() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.pipeToSelf(stage, (value, failure) -> "never made"));
        node.kill(puppet.ref);
        exitOf(puppet.ref);

        stage.complete("late");

        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("late");
    }
}
