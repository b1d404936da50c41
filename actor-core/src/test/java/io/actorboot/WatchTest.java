package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.actorboot.behaviour.WatchBehaviour;
import io.actorboot.testing.Puppet;
import org.junit.jupiter.api.Test;

/** With the target on the same node, and what holds only there. */
class WatchTest extends WatchBehaviour {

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
