package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WatchTest extends TestNode {

    private static final ExitStatus TIRED = ExitStatus.failure("tired");

    private void end(Puppet puppet, ExitStatus status) {
        puppet.run(ctx -> ctx.stop(status));
        exitOf(puppet.ref);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLinkEndsTheWatcherWithTheSameStatus(boolean normal) {
        Puppet watcher = puppet();
        Puppet target = puppet();
        ExitStatus status = normal ? ExitStatus.NORMAL : TIRED;
        watcher.run(ctx -> ctx.link(target.ref));
        end(target, status);
        assertThat(exitOf(watcher.ref)).isEqualTo(status);
    }

    @Test
    void aLinkPointsOneWay() {
        Puppet watcher = puppet();
        Puppet target = puppet();
        watcher.run(ctx -> ctx.link(target.ref));
        end(watcher, TIRED);
        assertThat(target.seen()).isEmpty();
        assertThat(node.stats().watches()).isZero();
    }

    @Test
    void eachWatchOnAPidNameOrAliasYieldsExactlyOneNotice() {
        Puppet watcher = puppet();
        Puppet target = puppet(SpawnOptions.named("t"));
        List<ActorRef> refs = List.of(
                target.ref, node.ref("t"), target.ask(ctx -> ctx.addresses().createAlias()));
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
        end(puppet(SpawnOptions.named("t")), TIRED);
        assertThat(watcher.seen())
                .containsExactlyInAnyOrderElementsOf(refs.stream()
                        .<Object>flatMap(ref -> Stream.of(new Exit(ref, TIRED), new Down(ref, TIRED)))
                        .toList());
    }

    @Test
    void aDroppedNameOrAliasGivesUnregistered() {
        Puppet watcher = puppet();
        Puppet target = puppet(SpawnOptions.named("t"));
        ActorRef alias = target.ask(ctx -> ctx.addresses().createAlias());
        watcher.run(ctx -> List.of(node.ref("t"), alias, target.ref).forEach(ctx::monitor));
        target.run(ctx -> {
            ctx.addresses().unregister();
            ctx.addresses().dropAlias(alias);
        });
        assertThat(watcher.seen())
                .extracting(
                        down -> ((Down) down).target(),
                        down -> ((Down) down).status().kind())
                .containsExactly(
                        tuple(node.ref("t"), ExitStatus.Kind.UNREGISTERED), tuple(alias, ExitStatus.Kind.UNREGISTERED));
    }

    @ParameterizedTest
    @CsvSource({"HIGH, 0", "NORMAL, 1"})
    void aNoticeOvertakesTheLastMessagesUnlessItIsNormal(MessagePriority priority, int place) {
        Puppet watcher = puppet();
        Puppet target = puppet();
        watcher.run(ctx -> ctx.monitor(target.ref, priority));
        Gate gate = block(watcher.ref);
        target.run(ctx -> watcher.ref.send("last words"));
        end(target, TIRED);
        gate.open();
        assertThat(watcher.seen()).hasSize(2).element(place).isInstanceOf(Down.class);
    }

    @Test
    void watchingWhatDoesNotExistThrows() {
        Puppet watcher = puppet();
        Puppet dead = puppet();
        end(dead, TIRED);
        assertThat(watcher.thrownBy(ctx -> ctx.monitor(node.ref("nobody")))).isInstanceOf(NoSuchActorException.class);
        assertThat(watcher.thrownBy(ctx -> ctx.link(dead.ref)))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("tired");
        assertThat(watcher.thrownBy(ctx -> ctx.link(new Watchable() {}))).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aNoticeThatIsAlreadyQueuedIsNotHandledAfterUnlinking() {
        Puppet watcher = puppet();
        Puppet target = puppet();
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

    @Test
    void aSignalIsTrappedUnlessItIsFromTheParent() {
        Puppet parent = puppet();
        Puppet stranger = puppet();
        Puppet child = parent.child(SpawnOptions.defaults());
        child.run(ctx -> ctx.trapExits(true));
        stranger.run(ctx -> node.exit(child.ref, TIRED));
        assertThat(child.next()).isEqualTo(new Exit(stranger.ref, TIRED));
        parent.run(ctx -> node.exit(child.ref, ExitStatus.SHUTDOWN));
        assertThat(exitOf(child.ref)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void spawnOptionsLinkTheChildToItsParentEvenIfItTraps() {
        Puppet parent = puppet();
        Puppet child =
                parent.child(SpawnOptions.defaults().withLinkToParent(true).withLinkToChild(true));
        child.run(ctx -> ctx.trapExits(true));
        end(parent, TIRED);
        assertThat(exitOf(child.ref)).isEqualTo(TIRED);
    }

    @Test
    void spawnOptionsLinkTheParentToAChildThatHasStarted() {
        SpawnOptions linked = SpawnOptions.defaults().withLinkToChild(true);
        Puppet parent = puppet();
        assertThat(parent.thrownBy(ctx -> ctx.spawn(() -> Puppet.startingWith(Puppet.crash("no start")), linked)))
                .isInstanceOf(SpawnException.class);
        end(parent.child(linked), TIRED);
        assertThat(exitOf(parent.ref)).isEqualTo(TIRED);
        assertThatIllegalArgumentException().isThrownBy(() -> puppet(linked)).withMessageContaining("no parent");
    }
}
