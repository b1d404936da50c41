package io.actorboot.behaviour;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.cluster.MemberJoined;
import io.actorboot.cluster.MemberLeft;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.NodeSpi;
import io.actorboot.testing.Gate;
import io.actorboot.testing.LiveHeap;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a group does, wherever its members are. The test's own node publishes and monitors. */
public abstract class GroupBehaviour extends TestNode {

    protected final Group room() {
        return node.cluster().group("room");
    }

    protected final Group farRoom() {
        return far.cluster().group("room");
    }

    protected final Puppet member(String label) {
        Puppet member = target();
        within(farRoom().join(own(member), label));
        return member;
    }

    protected final ActorRef own(Puppet member) {
        return far.ref(member.ref.address());
    }

    protected final Puppet monitor() {
        Puppet monitor = puppet();
        monitor.run(ctx -> ctx.monitor(room()));
        return monitor;
    }

    /** Returns the next notices, as a plus or a minus before each label. */
    protected static List<String> notices(Puppet monitor, int count) {
        return Stream.generate(monitor::next)
                .limit(count)
                .map(GroupBehaviour::describe)
                .toList();
    }

    private static String describe(Object notice) {
        return notice instanceof MemberJoined joined
                ? "+" + joined.member().label()
                : "-" + ((MemberLeft) notice).member().label();
    }

    @Test
    void eachMemberGetsEachMessageOnceAndInOrderWithItsSender() {
        List<Puppet> members = List.of(member("ada"), member("bob"));
        Puppet elsewhere = target();
        within(far.cluster().group("other").join(own(elsewhere)));
        within(farRoom().join(own(members.getFirst()), "ada"));
        Puppet publisher = puppet();

        publisher.run(ctx -> IntStream.range(0, 1_000).forEach(room()::publish));

        members.forEach(member -> eventually(() -> assertThat(member.seen())
                .isEqualTo(IntStream.range(0, 1_000).boxed().toList())));
        assertThat(elsewhere.seen()).isEmpty();
        within(farRoom().join(far.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ctx.sender().send("got " + message);
            }
        })));
        publisher.run(ctx -> room().publish("hello"));
        assertThat(publisher.next()).isEqualTo("got hello");
    }

    @Test
    void membersHaveTheirRefNodeAndLabelOnEveryNode() {
        Puppet ada = member("ada");
        Puppet plain = target(SpawnOptions.named("plain"));
        within(farRoom().join(far.ref("plain")));

        assertThat(room().members())
                .isEqualTo(farRoom().members())
                .extracting(GroupMember::ref, GroupMember::node, GroupMember::label)
                .containsExactly(tuple(ada.ref, far.name(), "ada"), tuple(plain.ref, far.name(), ""));
        assertThat(room()).isEqualTo(room()).hasToString("group 'room'");
    }

    @Test
    void aMonitorBeginsWithThoseWhoAreThereAndIsToldOfEachChangeOnce() {
        Puppet ada = member("ada");
        Puppet monitor = monitor();
        monitor.run(ctx -> ctx.monitor(room()));
        Puppet bob = member("bob");

        within(farRoom().join(own(bob), "robert"));
        farRoom().leave(own(ada));
        farRoom().leave(own(ada));
        far.kill(own(bob));

        assertThat(notices(monitor, 6)).containsExactly("+ada", "+bob", "-bob", "+robert", "-ada", "-robert");
        assertThat(monitor.seen()).isEmpty();
        assertThat(room().members()).isEmpty();
        room().publish("nobody hears this");
        assertThat(ada.seen()).isEmpty();
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void aMonitorWithAFullMailboxMissesNothingAndNoNoticeFollowsADemonitor() {
        Puppet monitor = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        monitor.run(ctx -> ctx.monitor(room(), MessagePriority.NORMAL));
        Gate gate = block(monitor.ref);
        List.of("a", "b", "c").forEach(this::member);
        gate.open();
        assertThat(notices(monitor, 3)).containsExactly("+a", "+b", "+c");

        monitor.run(ctx -> {
            member("d");
            ctx.demonitor(room());
        });

        eventually(() -> assertThat(info(monitor.ref).mailboxSize()).isZero());
        assertThat(monitor.seen()).isEmpty();
    }

    @Test
    void aMemberWithAFullMailboxLosesTheMessageAsADeadLetterAndHoldsNobodyUp() {
        Puppet slow = target(SpawnOptions.defaults().withMailboxCapacity(1));
        within(farRoom().join(own(slow)));
        Puppet other = member("other");
        block(own(slow));

        List.of("first", "second").forEach(room()::publish);

        eventually(() -> assertThat(other.seen()).containsExactly("first", "second"));
        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).containsExactly("second"));
    }

    @Test
    void aMetaProcessCanBeAMember() {
        BlockingQueue<Object> received = new LinkedBlockingQueue<>();
        ActorRef connection = far.ref(target().ask(ctx -> ctx.spawnMeta(new MetaProcess() {
                    @Override
                    public void onMessage(MetaContext meta, Object message) {
                        received.add(message);
                    }
                }))
                .address());
        within(farRoom().join(connection, "ada"));

        room().publish("to all");
        room().members().getFirst().ref().send("to one");

        eventually(() -> assertThat(received).containsExactly("to all", "to one"));
    }

    @Test
    void aClosingNodeRefusesWhatIsPublishedSoThatItCanDrain() {
        Puppet busy = member("busy");
        Gate gate = block(busy.ref);
        CompletableFuture<Boolean> closed = inBackground(() -> {
            far.close();
            return true;
        });
        eventually(() -> assertThat(NodeSpi.of(far).isClosing()).isTrue());

        room().publish("too late");

        eventually(() -> assertThat(deadLetters(DeadLetter.Reason.NODE_CLOSING)).containsExactly("too late"));
        gate.open();
        within(closed);
    }

    @Test
    void whatCannotJoinIsRefusedWithTheCause() {
        Puppet ended = target();
        ActorRef ref = own(ended);
        far.kill(ref);
        within(far.whenExited(ref));

        assertThat(failureOf(farRoom().join(ref)))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("group 'room'");
        assertThatThrownBy(() -> room().join(node.ref("name", "other@localhost")))
                .hasMessageContaining("on another node");
        assertThatThrownBy(() -> room().join(puppet().ref, "é".repeat(513))).hasMessageContainingAll("label", "1024");
        assertThatThrownBy(() -> node.cluster().group("")).hasMessageContaining("1 to 255 bytes");
        assertThatThrownBy(() -> node.cluster().group("\0")).hasMessageContaining("NUL");
        assertThat(room().members()).isEmpty();
    }

    @Test
    void membersThatJoinAndEndAtOnceAreEachAnnouncedOnceAndLeaveNothing() {
        Puppet monitor = monitor();
        Puppet lasting = member("lasting");

        IntStream.range(0, 4)
                .mapToObj(thread -> inBackground(() -> {
                    for (int i = 0; i < 1_000; i++) {
                        ActorRef brief = far.spawn(() -> new Actor() {});
                        brief.send("anything");
                        far.exit(brief, ExitStatus.SHUTDOWN);
                        var unused = farRoom().join(brief, thread + "." + i);
                    }
                    return true;
                }))
                .toList()
                .forEach(TestNode::within);

        eventually(() -> assertThat(farRoom().members()).hasSize(1));
        within(farRoom().join(own(lasting), "lasting"));
        Set<String> present = new HashSet<>();
        for (Object notice : monitor.seen()) {
            String text = describe(notice);
            assertThat(text.startsWith("+") ? present.add(text.substring(1)) : present.remove(text.substring(1)))
                    .as(text)
                    .isTrue();
        }
        assertThat(present).containsExactly("lasting");
    }

    @Test
    void emptyGroupsLeaveNothingInMemory() {
        ActorRef member = own(member("lasting"));
        long before = LiveHeap.bytes();
        for (int i = 0; i < 100_000; i++) {
            var unused = far.cluster().group("g" + i).join(member);
        }
        eventually(() -> assertThat(node.cluster().group("g99999").members()).hasSize(1));
        assertThat(LiveHeap.bytes() - before).isGreaterThan(10_000_000);

        IntStream.range(0, 100_000).forEach(i -> far.cluster().group("g" + i).leave(member));

        eventually(() -> assertThat(node.cluster().group("g99999").members()).isEmpty());
        eventually(() -> assertThat(LiveHeap.bytes() - before).isLessThan(700_000));
    }
}
