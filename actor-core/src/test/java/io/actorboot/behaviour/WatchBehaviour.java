package io.actorboot.behaviour;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.Watchable;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What links and monitors do, wherever their target is. */
public abstract class WatchBehaviour extends TestNode {

    protected static final ExitStatus TIRED = ExitStatus.failure("tired");

    protected void end(Puppet puppet, ExitStatus status) {
        CompletableFuture<ExitStatus> exit = node.whenExited(puppet.ref);
        puppet.run(ctx -> ctx.stop(status));
        within(exit);
        settle();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLinkEndsTheWatcherWithTheSameStatus(boolean normal) {
        Puppet watcher = puppet();
        Puppet target = target();
        ExitStatus status = normal ? ExitStatus.NORMAL : TIRED;
        watcher.run(ctx -> ctx.link(target.ref));
        end(target, status);
        assertThat(exitOf(watcher.ref)).isEqualTo(status);
    }

    @Test
    void aLinkPointsOneWay() {
        Puppet watcher = puppet();
        Puppet target = target();
        watcher.run(ctx -> ctx.link(target.ref));
        end(watcher, TIRED);
        assertThat(target.seen()).isEmpty();
        assertThat(node.stats().watches()).isZero();
    }

    @Test
    void eachWatchOnAPidNameOrAliasYieldsExactlyOneNotice() {
        Puppet watcher = puppet();
        Puppet target = target(SpawnOptions.named("t"));
        List<ActorRef> refs = List.of(
                target.ref, targetNamed("t"), target.ask(ctx -> ctx.addresses().createAlias()));
        watcher.run(ctx -> {
            ctx.trapExits(true);
            for (int twice = 0; twice < 2; twice++) {
                refs.forEach(ctx::link);
                refs.forEach(ctx::monitor);
            }
        });
        assertThat(info(watcher.ref).details().links())
                .isEqualTo(refs.stream().map(ActorRef::address).toList());
        end(target, TIRED);
        eventually(() -> assertThat(node.stats().watches()).isZero());
        end(target(SpawnOptions.named("t")), TIRED);
        assertThat(watcher.seen())
                .containsExactlyInAnyOrderElementsOf(refs.stream()
                        .<Object>flatMap(ref -> Stream.of(new Exit(ref, TIRED), new Down(ref, TIRED)))
                        .toList());
    }

    @Test
    void aDroppedNameOrAliasGivesUnregistered() {
        Puppet watcher = puppet();
        Puppet target = target(SpawnOptions.named("t"));
        ActorRef alias = target.ask(ctx -> ctx.addresses().createAlias());
        watcher.run(ctx -> List.of(targetNamed("t"), alias, target.ref).forEach(ctx::monitor));
        target.run(ctx -> {
            ctx.addresses().unregister();
            ctx.addresses().dropAlias(from(ctx, alias));
        });
        assertThat(watcher.seen())
                .extracting(
                        down -> ((Down) down).target(),
                        down -> ((Down) down).status().kind())
                .containsExactly(
                        tuple(targetNamed("t"), ExitStatus.Kind.UNREGISTERED),
                        tuple(alias, ExitStatus.Kind.UNREGISTERED));
    }

    @ParameterizedTest
    @CsvSource({"HIGH, 0", "NORMAL, 1"})
    void aNoticeOvertakesTheLastMessagesUnlessItIsNormal(MessagePriority priority, int place) {
        Puppet watcher = puppet();
        Puppet target = target();
        watcher.run(ctx -> ctx.monitor(target.ref, priority));
        Gate gate = block(watcher.ref);
        target.run(ctx -> from(ctx, watcher.ref).send("last words"));
        end(target, TIRED);
        gate.open();
        assertThat(watcher.seen()).hasSize(2).element(place).isInstanceOf(Down.class);
    }

    @Test
    void watchingWhatDoesNotExistThrows() {
        Puppet watcher = puppet();
        Puppet dead = target();
        end(dead, TIRED);
        assertThat(watcher.thrownBy(ctx -> ctx.monitor(targetNamed("nobody"))))
                .isInstanceOf(NoSuchActorException.class);
        assertThat(watcher.thrownBy(ctx -> ctx.link(dead.ref)))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("tired");
        assertThat(watcher.thrownBy(ctx -> ctx.link(new Watchable() {}))).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aNoticeThatIsAlreadyQueuedIsNotHandledAfterUnlinking() {
        Puppet watcher = puppet();
        Puppet target = target();
        watcher.run(ctx -> {
            ctx.link(target.ref);
            ctx.monitor(target.ref);
            end(target, TIRED);
            eventually(() -> assertThat(info(watcher.ref).mailboxSize()).isEqualTo(2));
            ctx.unlink(target.ref);
            ctx.demonitor(target.ref);
        });
        assertThat(watcher.seen()).isEmpty();
        assertThat(deadLetters).isEmpty();
    }
}
