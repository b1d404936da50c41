package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.cron.Cron;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spring.internal.tree.AbsentComponents;
import io.actorboot.supervision.Applications;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.util.StringUtils;

/** The actions that an operator can take through the endpoint. Each action is logged with the operator's name. */
public record OperatorActions(ActorNode node, String operator) {

    private static final int MAX_TEXT = 65_536;
    private static final long WAIT_SECONDS = 2;

    Outcome onProcess(
            ProcessInfo process,
            @Nullable String action,
            boolean tree,
            @Nullable String reason,
            @Nullable String message,
            @Nullable String level) {
        ProcessAction chosen = RequestParameters.required("action", action, ProcessAction.values());
        if (tree && (chosen == ProcessAction.SEND || chosen == ProcessAction.LOG_LEVEL || reason != null)) {
            throw new EndpointException("tree goes with pause, resume, kill, and exit without a reason.");
        }
        ActorRef target = process.ref();
        Outcome outcome = switch (chosen) {
            case PAUSE -> signal(target, ProcessSignal.PAUSE, tree);
            case RESUME -> signal(target, ProcessSignal.RESUME, tree);
            case KILL -> signal(target, ProcessSignal.KILL, tree);
            case EXIT -> tree ? signal(target, ProcessSignal.TERM, true) : exit(target, reason);
            case SEND -> send(target, text("message", message));
            case LOG_LEVEL -> {
                node.logs().setLevel(target, levelOf(level));
                yield new Outcome(1);
            }
        };
        String label = process.name() == null ? process.component() : "'" + process.name() + "'";
        return logged(chosen, (tree ? "the tree of " : "") + label + ", " + target, outcome);
    }

    private Outcome signal(ActorRef target, ProcessSignal signal, boolean tree) {
        return new Outcome(tree ? node.signalTree(target, signal) : node.signal(target, signal) ? 1 : 0);
    }

    private Outcome exit(ActorRef target, @Nullable String reason) {
        node.exit(target, reason == null ? ExitStatus.SHUTDOWN : ExitStatus.failure(oneLine(text("reason", reason))));
        return new Outcome(1);
    }

    private static Outcome send(ActorRef target, String message) {
        Delivery delivery = target.send(message);
        if (!delivery.isAccepted()) {
            throw new EndpointException(409, "The message was refused: " + delivery + ".");
        }
        return new Outcome(1);
    }

    private static String text(String parameter, @Nullable String given) {
        if (!StringUtils.hasLength(given) || given.length() > MAX_TEXT) {
            throw new EndpointException(parameter + " must be a text of 1 to " + MAX_TEXT + " characters.");
        }
        return given;
    }

    private static @Nullable LogLevel levelOf(@Nullable String level) {
        return "default".equalsIgnoreCase(level)
                ? null
                : RequestParameters.required("level, unless it is default,", level, LogLevel.values());
    }

    Outcome onLogs(String setting, @Nullable String level) {
        if (!setting.equals("level")) {
            throw EndpointException.notFound("setting");
        }
        node.logs().setLevel(levelOf(level));
        return logged(ProcessAction.LOG_LEVEL, "the node", new Outcome(1));
    }

    Outcome onApplication(String name, @Nullable String action) {
        Applications applications = node.applications();
        if (applications.info(name).isEmpty()) {
            throw EndpointException.notFound("application");
        }
        ApplicationAction chosen = RequestParameters.required("action", action, ApplicationAction.values());
        Runnable work =
                chosen == ApplicationAction.START ? () -> applications.start(name) : () -> applications.stop(name);
        return awaitBriefly(work, logged(chosen, "the application " + name, new Outcome(1)));
    }

    Outcome onComponent(AbsentComponents absent, String name, @Nullable String action) {
        ComponentAction chosen = RequestParameters.required("action", action, ComponentAction.values());
        Runnable start = absent.starterOf(name)
                .orElseThrow(() -> NodeSpi.of(node).hostingOf(name).kind() == Hosting.Kind.NOTHING
                        ? EndpointException.notFound("component")
                        : new EndpointException(409, "It is running already."));
        return awaitBriefly(start, logged(chosen, "the component " + name, new Outcome(1)));
    }

    /** Dials only a node that has been lost, so that a request cannot make this node dial an arbitrary host. */
    Outcome onLostNode(String name, @Nullable String action) {
        NetworkSpi network = NetworkSpi.of(node);
        if (network.lostNodes().stream().noneMatch(lost -> lost.name().equals(name))) {
            throw EndpointException.notFound("lost node");
        }
        NodeAction chosen = RequestParameters.required("action", action, NodeAction.values());
        Runnable work =
                chosen == NodeAction.CONNECT ? () -> node.network().connect(name) : () -> network.forgetLost(name);
        return awaitBriefly(work, logged(chosen, "the node " + name, new Outcome(1)));
    }

    /** Slow work continues after the response, which then reports that nothing is affected yet. */
    private Outcome awaitBriefly(Runnable work, Outcome done) {
        try {
            return CompletableFuture.runAsync(work, NodeSpi.of(node)::execute)
                    .thenApply(finished -> done)
                    .completeOnTimeout(new Outcome(0), WAIT_SECONDS, TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException e) {
            throw new EndpointException(
                    409, String.valueOf(requireNonNullElse(e.getCause(), e).getMessage()));
        }
    }

    Outcome onJob(String name, @Nullable String action) {
        Cron cron = node.cron();
        if (cron.info(name).isEmpty()) {
            throw EndpointException.notFound("job");
        }
        JobAction chosen = RequestParameters.required("action", action, JobAction.values());
        switch (chosen) {
            case ENABLE -> cron.enable(name);
            case DISABLE -> cron.disable(name);
            case RUN -> {
                if (!cron.runNow(name)) {
                    throw new EndpointException(409, "The job is running, and its runs may not overlap.");
                }
            }
        }
        return logged(chosen, "the job " + name, new Outcome(1));
    }

    public Outcome logged(Enum<?> action, String subject, Outcome outcome) {

        NodeSpi.of(node)
                .logger("io.actorboot.Actuator")
                .info(
                        "{} has asked for '{}' on {}",
                        oneLine(operator),
                        RequestParameters.spelling(action),
                        oneLine(subject));
        return outcome;
    }

    private static String oneLine(String text) {
        return text.replaceAll("\\R|\\p{Cntrl}", " ");
    }

    /** How many processes, applications or jobs an action has reached. */
    public record Outcome(int affected) implements OperationResponseBody {}

    private enum ProcessAction {
        PAUSE,
        RESUME,
        EXIT,
        KILL,
        SEND,
        LOG_LEVEL
    }

    private enum ApplicationAction {
        START,
        STOP
    }

    private enum ComponentAction {
        START
    }

    private enum NodeAction {
        CONNECT,
        FORGET
    }

    private enum JobAction {
        ENABLE,
        DISABLE,
        RUN
    }
}
