package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.Topic;
import io.actorboot.cluster.Group;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spring.web.WebRoute;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import tools.jackson.databind.json.JsonMapper;

/** A {@link WebRoute} at run time. It picks the target of each request, limits the pending requests, and calls. */
public final class Route {

    private static final Pattern VARIABLE = Pattern.compile("\\{([^{}]*)}");

    public final WebRoute spec;
    final PathPattern pattern;

    /** The pattern without the names of its variables. Two routes with equal values match the same paths. */
    final String normalizedPattern;

    final ActorNode node;
    final JsonMapper json;
    final AtomicInteger clients;
    final IoMemory memory;
    final FrameEncoder encoder;
    final TimedOutHandshakes timedOutHandshakes = new TimedOutHandshakes();

    /** Names the route in warnings. */
    final String name;

    private final List<ActorRef> targets;
    private final CorsConfiguration origins = new CorsConfiguration();
    private final AtomicInteger nextTarget = new AtomicInteger();
    private final AtomicInteger pending = new AtomicInteger();
    private final UnrenderedReplies unrendered;

    /** Keeps many clients that are cut off from flooding the log. */
    final LogLimit cutOffWarnings;

    /** Does the same for clients whose target cannot be reached. */
    final LogLimit targetWarnings;

    /** Throws {@link IllegalArgumentException} if the route is not valid. */
    Route(WebRoute spec, UnaryOperator<String> declaredName, ActorNode node, JsonMapper json, ConnectionCounts counts) {
        this.spec = spec;
        this.clients = spec.type() == WebRoute.Type.HTTP ? new AtomicInteger() : counts.of(spec.path());
        this.pattern = PathPatternParser.defaultInstance.parse(
                PathPatternParser.defaultInstance.initFullPathPattern(spec.path()));
        this.normalizedPattern = pattern.getPatternString().replaceAll("(?<!\\\\[pP])(\\{\\*?)[A-Za-z_][\\w-]*", "$1");
        this.node = node;
        this.json = json;
        this.memory = NodeSpi.of(node).ioMemory();
        this.unrendered = new UnrenderedReplies(memory.limit());
        this.encoder = new FrameEncoder(spec.type() == WebRoute.Type.WEBSOCKET, json);
        this.name = "the route " + spec.path();
        this.targetWarnings = new LogLimit(NodeSpi.of(node).time(), 3);
        this.cutOffWarnings = new LogLimit(NodeSpi.of(node).time(), 1);
        this.targets = spec.targets().stream()
                .map(target -> spec.node().isPresent()
                        ? node.ref(target, spec.node().get())
                        : node.ref(declaredName.apply(target)))
                .map(this::withTimeout)
                .toList();
        origins.setAllowedOriginPatterns(spec.allowedOrigins());
        Stream.of(spec.key(), spec.topic(), spec.group())
                .flatMap(Optional::stream)
                .flatMap(template -> VARIABLE.matcher(template).results())
                .filter(variable -> !hasVariable(variable.group(1)))
                .findFirst()
                .ifPresent(variable -> {
                    throw new IllegalArgumentException("its path has no variable " + variable.group());
                });
        if (spec.group().isPresent()
                && targets.isEmpty()
                && (spec.key().isPresent() || spec.node().isPresent())) {
            throw new IllegalArgumentException("it has a key or a node, but no target");
        }
        spec.key().filter(this::hasVariable).ifPresent(name -> {
            throw new IllegalArgumentException(
                    "all clients would share the key '" + name + "'. For the variable, write \"{" + name + "}\"");
        });
    }

    private boolean hasVariable(String name) {
        return Pattern.compile("\\{\\*?" + Pattern.quote(name) + "[:}]")
                .matcher(spec.path())
                .find();
    }

    Topic topic(String name) {
        return node.topic(name, spec.node().orElse(node.name()));
    }

    /** Returns the client's group, or null if the route has none. */
    @Nullable
    Group group(RequestSnapshot request) {
        try {
            return spec.group()
                    .map(template -> node.cluster().group(expandVariables(template, request)))
                    .orElse(null);
        } catch (IllegalArgumentException e) {
            throw new HttpRejection(400, "The path is too long.");
        }
    }

    ActorRef withTimeout(ActorRef ref) {
        return spec.timeout().map(ref::withTimeout).orElse(ref);
    }

    /** Returns the next target in turn. Rejects the request if too many messages wait for that target. */
    ActorRef target(RequestSnapshot request) {
        ActorRef target =
                targets.get(targets.size() == 1 ? 0 : Math.floorMod(nextTarget.getAndIncrement(), targets.size()));
        try {
            target = spec.key().isEmpty()
                    ? target
                    : target.forKey(expandVariables(spec.key().get(), request));
        } catch (IllegalArgumentException e) {
            throw new HttpRejection(400, "The path is too long.");
        }
        // A call that has timed out no longer counts as pending, but it is still in a stuck target's mailbox.
        if (NodeInspector.of(node).waitingFor(target) >= spec.maxPending()) {
            throw HttpRejection.busy();
        }
        return target;
    }

    static String expandVariables(String template, RequestSnapshot request) {
        return VARIABLE.matcher(template)
                .replaceAll(
                        variable -> Matcher.quoteReplacement(request.variables().getOrDefault(variable.group(1), "")));
    }

    /** Rejects a body that is too large. Callers pass the declared length before they read any of the body. */
    public void checkLength(long declared) {
        if (declared > spec.maxSize()) {
            throw HttpRejection.tooLarge(spec.maxSize());
        }
    }

    /** A multipart body is never empty, unless a filter has read it. */
    public static boolean isMultipart(@Nullable String contentType) {
        return StringUtils.startsWithIgnoreCase(contentType, "multipart/");
    }

    /**
     * Calls the target, and blocks until it replies. The function counts the response. Until it has returned, the
     * response is limited like one that is still being rendered.
     */
    public PendingResponse call(PendingRequest request, Function<RenderedResponse, PendingResponse> count) {
        ActorRef target = target(request.snapshot());
        WebCall call = admit(request);
        Throwable failure = null;
        try (ResponseRenderer renderer = new ResponseRenderer(json, true)) {
            Object answer = target.call(call, Object.class);
            call.answered();
            return count.apply(render(answer, renderer));
        } catch (CallTimeoutException e) {
            failure = e;
            throw e;
        } finally {
            release(call, failure);
        }
    }

    /** The future completes on the writer, or on one of the node's threads if the writer is null. */
    public CompletableFuture<RenderedResponse> callAsync(PendingRequest request, @Nullable Executor writer) {
        ActorRef target = target(request.snapshot());
        WebCall call = admit(request);
        Executor renderer = requireNonNullElse(writer, NodeSpi.of(node)::execute);
        try {
            return NodeSpi.of(node)
                    .callAsync(target, call, completion -> {
                        call.answered();
                        renderer.execute(completion);
                    })
                    .thenApply(answer -> render(answer, new ResponseRenderer(json, false)))
                    .whenComplete((response, failure) -> release(call, failure));
        } catch (RuntimeException | Error e) {
            release(call, e);
            throw e;
        }
    }

    private RenderedResponse render(@Nullable Object answer, ResponseRenderer renderer) {
        RenderedResponse response = renderer.render(answer);
        unrendered.rendered(response);
        return response;
    }

    private WebCall admit(PendingRequest request) {
        WebCall call = request.toCall();
        call.countReplyIn(unrendered);
        if (pending.incrementAndGet() > spec.maxPending()) {
            release(call, null);
            throw HttpRejection.busy();
        }
        return call;
    }

    private void release(WebCall call, @Nullable Throwable failure) {
        pending.decrementAndGet();
        call.callEnded(failure != null && FailureResponses.unwrap(failure) instanceof CallTimeoutException);
    }

    /**
     * Rejects a request that cannot become a WebSocket or SSE connection of this route, and agrees on its subprotocol.
     */
    public void negotiate(RequestSnapshot request, Origin own) {
        if (!request.method.equals("GET")) {
            throw new HttpRejection(405, "Only GET opens this stream.");
        }
        if (spec.type() != WebRoute.Type.WEBSOCKET) {
            return;
        }
        if (!"websocket".equalsIgnoreCase(request.header(HttpHeaders.UPGRADE))
                || request.header("Sec-WebSocket-Key") == null) {
            throw new HttpRejection(400, "This path takes only WebSocket handshakes.");
        }
        String origin = request.header(HttpHeaders.ORIGIN);
        if (origin != null && !own.isOriginOf(request) && origins.checkOrigin(origin) == null) {
            throw new HttpRejection(403, "This origin may not open the WebSocket.");
        }
        request.subprotocol = request.headers().getOrDefault("Sec-WebSocket-Protocol", List.of()).stream()
                .flatMap(offers -> Stream.of(StringUtils.tokenizeToStringArray(offers, ",")))
                .filter(spec.subprotocols()::contains)
                .findFirst()
                .orElse(null);
    }
}
