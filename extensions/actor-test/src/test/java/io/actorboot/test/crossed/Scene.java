package io.actorboot.test.crossed;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.ProcessSignal;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.testing.Sequencer;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A cluster with one target, and a sender for each operation. The senders are on the node a. The target's process is on
 * its home node, which is a or b. The scene records every handled message and every dead letter of every node.
 */
final class Scene {

    static final String HOME = "the home node";
    static final String ELSEWHERE = "another node";

    /** This is far below every time-out. */
    static final Duration BRIEFLY = Duration.ofMillis(100);

    final TestCluster cluster;
    final Target target;
    final List<SimulatedNode> nodes = new ArrayList<>();
    final List<DeadLetter> deadLetters = new ArrayList<>();
    final SimulatedNode a;
    final SimulatedNode b;
    final SimulatedNode home;
    final List<Sender> senders;

    /** The ref that the senders use. */
    final ActorRef ref;

    boolean startsWait;
    boolean handlersCrash;

    private final List<Handling> handled = new ArrayList<>();
    private final ActorRef refAtHome;
    private final Sequencer sequencer;
    private final CompletableFuture<Void> start;
    private final CompletableFuture<Void> endOfCondition;
    private boolean sendersAreReady;

    Scene(TestCluster cluster, Target target, Place place, List<Operation> operations) {
        this.cluster = cluster;
        this.target = target;
        a = join("a");
        b = join("b");
        home = place.isRemote() ? b : a;
        sequencer = (Sequencer) NodeSpi.of(a.node()).time();
        start = sequencer.newFuture();
        endOfCondition = sequencer.newFuture();
        // The senders are older than the target, so a closing node stops them later.
        senders = operations.stream().map(each -> new Sender(this, each)).toList();
        deploy(home);
        if (target.isPlaced()) {
            deploy(home == a ? b : a);
        }
        ref = target.refOn(a.node(), home.node());
        refAtHome = target.refOn(home.node(), home.node());
        (place == Place.NEW_NODE ? refAtHome : ref).call(Recipient.IGNORE, String.class);
        assertThat(handled).containsExactly(new Handling(Recipient.IGNORE, HOME));
    }

    private SimulatedNode join(String name) {
        SimulatedNode node = cluster.add(ActorNode.builder(name).cluster(ClusterSpec.defaults()));
        node.allowCrashes();
        node.node().onDeadLetter(deadLetters::add);
        nodes.add(node);
        return node;
    }

    private void deploy(SimulatedNode node) {
        target.deploy(node.node(), () -> new Recipient(this));
        cluster.advanceTime(BRIEFLY);
    }

    // What the actors use.

    void awaitStart() {
        start.join();
        letOthersRun();
    }

    /** Lets a random number of other steps go first, so that an operation can meet any stage of a long change. */
    void letOthersRun() {
        for (int n = sequencer.random().nextInt(1 << sequencer.random().nextInt(6)); n > 0; n--) {
            sequencer.interleave();
        }
    }

    void awaitEndOfCondition() {
        endOfCondition.join();
    }

    void handled(Object message, ActorNode node) {
        handled.add(new Handling(message, node == home.node() ? HOME : ELSEWHERE));
    }

    // What the conditions use.

    /** Sends a message to each process of the target. */
    void tellEach(String message) {
        for (int n = 0; n < target.processes(); n++) {
            refAtHome.send(message).orThrow();
        }
    }

    void fill() {
        a.runUntilIdle();
        for (int n = 0; refAtHome.send(Recipient.IGNORE) != Delivery.MAILBOX_FULL; n++) {
            assertThat(n).as("accepted by a bounded mailbox").isLessThan(100);
        }
    }

    /** Signals the processes that handle the target's messages, on every node. */
    void signal(ProcessSignal signal) {
        for (SimulatedNode node : nodes) {
            processesOn(node).stream()
                    .filter(process -> process.actorClass() == Recipient.class)
                    .forEach(process -> node.node().signal(process.ref(), signal));
        }
    }

    /** Kills the process that holds the target's name on the home node: the recipient, the pool or the keyed actor. */
    void killHolderOfName() {
        NodeInspector.of(home.node())
                .process(home.ref(Target.CHILD).address())
                .ifPresent(holder -> home.node().kill(holder.ref()));
    }

    /** Adds a third node with the same target. A key moves to that node, and a role is drained towards it. */
    void addNode() {
        target.deploy(join("c").node(), () -> new Recipient(this));
        if (target == Target.ROLE) {
            a.runUntilIdle();
            home.node().cluster().setWeight(Target.APPLICATION, 0);
        }
    }

    /** Begins to close a node. The senders get ready first, because their node may soon refuse the test. */
    void beginClosing(SimulatedNode node) {
        readySenders();
        NodeSpi.of((node == a ? b : a).node()).execute(node.node()::close);
    }

    // What the test uses.

    void readySenders() {
        if (!sendersAreReady) {
            sendersAreReady = true;
            senders.forEach(Sender::getReady);
            a.runUntilIdle();
        }
    }

    void startSenders() {
        readySenders();
        start.complete(null);
    }

    void releaseRecipients() {
        endOfCondition.complete(null);
    }

    List<String> handledOn(Operation operation) {
        return handled.stream()
                .filter(handling -> handling.message().equals(operation.name()))
                .map(Handling::node)
                .toList();
    }

    List<DeadLetter.Reason> deadLettersOf(Operation operation) {
        return deadLetters.stream()
                .filter(letter -> operation.name().equals(letter.message()))
                .map(DeadLetter::reason)
                .toList();
    }

    static List<ProcessInfo> processesOn(SimulatedNode node) {
        List<ProcessInfo> processes = new ArrayList<>();
        NodeInspector.of(node.node()).forEachProcess(processes::add);
        return processes;
    }

    private record Handling(Object message, String node) {}
}
