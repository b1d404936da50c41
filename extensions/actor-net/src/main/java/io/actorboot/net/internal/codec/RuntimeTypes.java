package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.CallRejectedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.FirstSubscriberCame;
import io.actorboot.LastSubscriberLeft;
import io.actorboot.MailboxFullException;
import io.actorboot.MessagePriority;
import io.actorboot.NameTakenException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.Overflow;
import io.actorboot.ProcessSignal;
import io.actorboot.RemoteMessage;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.UnhandledRequestException;
import io.actorboot.cron.CronFailure;
import io.actorboot.cron.CronTick;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.EndOfData;
import io.actorboot.io.StderrReceived;
import io.actorboot.io.TextReceived;
import io.actorboot.log.LogLevel;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spi.io.ProgramExit;
import io.actorboot.spi.transport.ApplicationSnapshot;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.HandleToken;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.RemoteFailure;
import io.actorboot.spi.transport.StreamOffer;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Registers Actor Boot's own types, which are built in. A {@code Form} record is sent in place of a type that cannot be
 * serialized field by field. The wire names and the component names of these records are part of the wire format.
 */
final class RuntimeTypes {

    private RuntimeTypes() {}

    static void addTo(TypeRegistry types, ActorNode node) {
        List<Class<?>> plain = List.of(
                Address.Pid.class,
                Address.Alias.class,
                Address.Name.class,
                Address.Key.class,
                Delivery.class,
                MessagePriority.class,
                ProcessSignal.class,
                LogLevel.class,
                CallFailure.class,
                Restart.class,
                ApplicationMode.class,
                Exit.class,
                Down.class,
                Overflow.class,
                FirstSubscriberCame.class,
                LastSubscriberLeft.class,
                CronTick.class,
                CronFailure.class,
                Connected.class,
                TextReceived.class,
                BytesReceived.class,
                StderrReceived.class,
                EndOfData.class,
                Disconnected.class);
        plain.forEach(type -> types.assignName(type, "actorboot." + type.getSimpleName()));
        types.assignName(ExitStatus.Kind.class, "actorboot.ExitKind");
        types.assignName(ChildInfo.State.class, "actorboot.ChildState");
        types.assignName(ApplicationInfo.State.class, "actorboot.ApplicationState");
        types.builtIn("ref", ActorRef.class, Address.class, ActorRef::address, node::ref);
        types.builtIn(
                "node",
                RemoteNode.class,
                String.class,
                RemoteNode::name,
                name -> node.network().node(name));
        types.builtIn(
                "topic",
                Topic.class,
                TopicForm.class,
                topic -> new TopicForm(topic.node(), topic.name()),
                form -> node.topic(form.name(), form.node()));
        types.builtIn("status", ExitStatus.class, StatusForm.class, StatusForm::of, StatusForm::toStatus);
        types.builtIn("event", Event.class, EventForm.class, EventForm::of, form -> form);
        types.builtIn("options", SpawnOptions.class, OptionsForm.class, OptionsForm::of, OptionsForm::toOptions);
        types.builtIn("child-spec", ChildSpec.class, ChildSpecForm.class, ChildSpecForm::of, ChildSpecForm::toSpec);
        types.builtIn("child-info", ChildInfo.class, ChildForm.class, ChildForm::of, form -> form);
        plain.forEach(types::register);
        addRequestsAndFailures(types);
    }

    private static void addRequestsAndFailures(TypeRegistry types) {
        Stream.of(
                        NodeRequest.class,
                        GroupMessage.class,
                        StreamOffer.class,
                        RemoteFailure.class,
                        HandleToken.class,
                        ApplicationSnapshot.class,
                        ActorException.class,
                        ActorCrashedException.class,
                        CallRejectedException.class,
                        CallTimeoutException.class,
                        DeadlockException.class,
                        MailboxFullException.class,
                        NameTakenException.class,
                        NoConnectionException.class,
                        NoSuchActorException.class,
                        ProgramExit.class,
                        SpawnException.class,
                        UnhandledRequestException.class,
                        BadMessageException.class,
                        NotAllowedException.class,
                        RejectionMarker.class)
                .forEach(types::register);
    }

    @RemoteMessage("actorboot.Topic")
    private record TopicForm(String node, String name) {}

    @RemoteMessage("actorboot.Status")
    private record StatusForm(
            ExitStatus.Kind kind, String reason, @Nullable Throwable cause) {

        static StatusForm of(ExitStatus status) {
            return new StatusForm(status.kind(), SafeText.wellFormed(status.reason()), status.cause());
        }

        ExitStatus toStatus() {
            return ExitStatus.of(kind, reason, cause);
        }
    }

    @RemoteMessage("actorboot.Event")
    private record EventForm(Topic topic, Object payload, long sequence, Instant publishedAt, boolean isReplayed)
            implements Event {

        EventForm {
            requireNonNull(topic);
            requireNonNull(payload);
            requireNonNull(publishedAt);
        }

        static EventForm of(Event event) {
            return new EventForm(
                    event.topic(), event.payload(), event.sequence(), event.publishedAt(), event.isReplayed());
        }
    }

    @RemoteMessage(value = "actorboot.Child", evolving = true)
    private record ChildForm(
            String name, ChildInfo.State state, Optional<ActorRef> ref, int restarts, Optional<ExitStatus> lastExit)
            implements ChildInfo {

        static ChildForm of(ChildInfo child) {
            return new ChildForm(child.name(), child.state(), child.ref(), child.restarts(), child.lastExit());
        }
    }

    @RemoteMessage(value = "actorboot.ChildSpec", evolving = true)
    private record ChildSpecForm(
            String name,
            String factory,
            SpawnOptions options,
            Optional<Restart> restart,
            Optional<Duration> stopTimeout,
            boolean significant,
            boolean handover) {

        static ChildSpecForm of(ChildSpec spec) {
            String factory = spec.factoryName()
                    .orElseThrow(() -> new BadMessageException("the factory of child '" + spec.name()
                            + "' cannot cross the network. Give the name of one that is registered there."));
            return new ChildSpecForm(
                    spec.name(),
                    factory,
                    spec.options(),
                    spec.restart(),
                    spec.stopTimeout(),
                    spec.significant(),
                    spec.handover());
        }

        ChildSpec toSpec() {
            ChildSpec spec = ChildSpec.of(name, factory)
                    .withOptions(options)
                    .withSignificant(significant)
                    .withHandover(handover);
            spec = restart.map(spec::withRestart).orElse(spec);
            return stopTimeout.map(spec::withStopTimeout).orElse(spec);
        }
    }

    @RemoteMessage(value = "actorboot.Options", evolving = true)
    private record OptionsForm(
            Optional<String> name,
            int mailboxCapacity,
            Optional<ActorRef> fallback,
            String fallbackTag,
            List<Object> args,
            Map<String, Object> env,
            Optional<Duration> startTimeout,
            boolean linkToParent,
            boolean linkToChild,
            long maxSteps,
            long budget,
            boolean killOnStall,
            Optional<LogLevel> logLevel,
            Optional<MessagePriority> sendPriority,
            Optional<String> compression) {

        static OptionsForm of(SpawnOptions from) {
            return new OptionsForm(
                    from.name(),
                    from.mailboxCapacity(),
                    from.fallback(),
                    from.fallbackTag(),
                    from.args(),
                    from.env(),
                    from.startTimeout(),
                    from.linkToParent(),
                    from.linkToChild(),
                    from.maxSteps(),
                    from.budget(),
                    from.killOnStall(),
                    from.logLevel(),
                    Optional.of(from.sendPriority()).filter(priority -> priority != MessagePriority.NORMAL),
                    from.compression()
                            .map(chosen -> chosen.algorithm() + " " + chosen.level() + " " + chosen.threshold()));
        }

        SpawnOptions toOptions() {
            SpawnOptions options = name.map(SpawnOptions::named)
                    .orElse(SpawnOptions.defaults())
                    .withMailboxCapacity(mailboxCapacity)
                    .withArgs(args.toArray())
                    .withLinkToParent(linkToParent)
                    .withLinkToChild(linkToChild)
                    .withMaxSteps(maxSteps)
                    .withBudget(budget)
                    .withKillOnStall(killOnStall);
            for (Map.Entry<String, Object> entry : env.entrySet()) {
                options = options.withEnv(entry.getKey(), entry.getValue());
            }
            options = fallback.isPresent() ? options.withFallback(fallback.get(), fallbackTag) : options;
            options = startTimeout.map(options::withStartTimeout).orElse(options);
            options = sendPriority.map(options::withSendPriority).orElse(options);
            options = compression
                    .map(OptionsForm::compressionOf)
                    .map(options::withCompression)
                    .orElse(options);
            return logLevel.map(options::withLogLevel).orElse(options);
        }

        private static Compression compressionOf(String text) {
            String[] words = text.split(" ", 3);
            return Compression.of(Compression.Algorithm.valueOf(words[0]))
                    .withLevel(Integer.parseInt(words[1]))
                    .withThreshold(Integer.parseInt(words[2]));
        }
    }
}
