package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.HeldEffects;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.ProcessWatch;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.WatchTarget;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.topic.FanOut;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.GroupMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The name of a group, on one node. It holds no state, so a group that nobody uses takes no memory. */
record GroupRef(Groups groups, String name) implements Group, WatchTarget {

    @Override
    public CompletableFuture<Void> join(ActorRef member, String label) {
        LocalProcess process = processOf(member, "join");
        // The record checks the label.
        var change = new GroupMessage.Change(name, 0, false, requireNonNull(label, "label"));
        if (process == null || process.isEnding()) {
            return CompletableFuture.failedFuture(Ref.of(member).missing("add to " + this + " the process"));
        }
        return groups.join(change.group(), process, label);
    }

    @Override
    public void leave(ActorRef member) {
        LocalProcess process = processOf(member, "leave");
        if (process != null) {
            groups.leave(name, process);
        }
    }

    private @Nullable LocalProcess processOf(ActorRef member, String action) {
        Ref located = Ref.of(member).located();
        if (!located.onThisNode() || located.runtime() != groups.runtime) {
            throw new IllegalArgumentException(member + " cannot " + action + " " + this + " through "
                    + groups.runtime.name + ", because it is on another node. Use the group on its own node.");
        }
        return located.watchedProcess();
    }

    @Override
    public void publish(Object message) {
        groups.check(this, requireNonNull(message, "message"));
        NodeRuntime runtime = groups.runtime;
        Runner runner = Runner.current();
        LocalProcess sender = MessageDelivery.senderOn(runner);
        if (sender != null) {
            sender.countSent(runner);
        }
        ContextPropagation propagation = runtime.propagation;
        Object context = propagation == null ? null : propagation.capture(runner);
        Lane lane = sender == null ? Lane.MAIN : Lane.of(sender.sendPriority());
        Function<Object, Publication> publication = body ->
                new Publication(name, new FanOut(lane, body, sender == null ? null : sender.self, context), sender);
        Consumer<@Nullable Object> commit = held -> publishNow(publication.apply(requireNonNull(held)), false);
        var effect = new SendGate.Effect(SendGate.Kind.PUBLISH, this, message, commit, () -> {});
        if (HeldEffects.holdForGroup(runtime, sender, effect)) {
            return;
        }
        DeliveryResult refusal = publishNow(publication.apply(message), true);
        refusal.toDelivery(message, this); // throws if the message itself is at fault
    }

    private DeliveryResult publishNow(Publication publication, boolean mayRefuse) {
        NodeRuntime runtime = groups.runtime;
        runtime.reportToTest(
                Tap.Kind.EVENT, publication.sender(), this, publication.fanOut().message());
        DeliveryResult result = groups.publish(publication, mayRefuse);
        runtime.interleave();
        return result;
    }

    @Override
    public List<GroupMember> members() {
        return groups.members(name);
    }

    @Override
    public void watch(LocalProcess watcher, boolean isLink, Lane lane) {
        if (Watching.find(watcher, this, isLink) == null) {
            ProcessWatch watch = new ProcessWatch(watcher, this, null, isLink, lane, new Watchers());
            GroupMonitor monitor =
                    new GroupMonitor(this, watcher, lane, () -> Watching.find(watcher, this, isLink) == watch);
            Watching.register(watch);
            watch.onWithdraw(() -> groups.demonitor(monitor));
            groups.monitor(monitor);
        }
    }

    @Override
    public String toString() {
        return "group '" + Formatting.printable(name) + "'";
    }
}
