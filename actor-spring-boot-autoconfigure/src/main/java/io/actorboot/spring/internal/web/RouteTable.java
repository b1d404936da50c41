package io.actorboot.spring.internal.web;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.io.Connected;
import io.actorboot.remote.Network;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentDefinition;
import io.actorboot.spring.internal.config.RouteSettings;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.web.WebRoute;
import io.actorboot.spring.web.WebRoutes;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import tools.jackson.databind.json.JsonMapper;

/** The application's routes. */
public final class RouteTable implements WebRoutes, ApplicationListener<ContextRefreshedEvent> {

    private static final Comparator<Route> MOST_SPECIFIC_FIRST =
            Comparator.comparing(route -> route.pattern, PathPattern.SPECIFICITY_COMPARATOR);

    public final ConnectionCounts connections = new ConnectionCounts();

    private final ActorNode node;
    private final JsonMapper json;
    private final ComponentCatalog components;
    private final @Nullable String webSocketProblem;
    private final AtomicBoolean checked = new AtomicBoolean();
    private volatile List<Route> routes = List.of();

    /** The last argument explains why this application cannot serve WebSockets, and is null if it can. */
    public RouteTable(ActorNode node, JsonMapper json, ComponentCatalog components, @Nullable String webSocketProblem) {
        this.node = node;
        this.json = json;
        this.components = components;
        this.webSocketProblem = webSocketProblem;
    }

    /** Adds the routes that the application starts with. */
    public RouteTable declare(List<RouteSettings> settings, Map<String, WebRoute> beans) {
        for (int i = 0; i < settings.size(); i++) {
            RouteSettings entry = settings.get(i);
            declare("actor.web.routes[" + i + "]", () -> checkTargets(entry.toRoute()));
        }
        beans.forEach((name, route) -> declare("The WebRoute bean '" + name + "'", () -> checkTargets(route)));
        return this;
    }

    private void declare(String source, Supplier<WebRoute> route) {
        try {
            add(route.get());
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(source + " is not valid: " + e.getMessage() + ".", "Correct that route.", e);
        }
    }

    private WebRoute checkTargets(WebRoute route) {
        for (String target : route.node().isEmpty() ? route.targets() : List.<String>of()) {
            // A name that is not a component's is allowed, because a process may be spawned under it later.
            components.find(target).ifPresent(found -> checkTarget(route, found.definition()));
        }
        return route;
    }

    private static void checkTarget(WebRoute route, ComponentDefinition target) {
        Instances instances = target.annotation().instances();
        if (route.key().isPresent() != (instances == Instances.PER_KEY)) {
            String key = route.key().isPresent() ? "a" : "no";
            throw new IllegalArgumentException("it has " + key + " key, but '" + target.name() + "' is " + instances);
        }
        ActorClass type = target.actorClass();
        boolean isHttp = route.type() == WebRoute.Type.HTTP;
        List<Handler> handlers =
                isHttp ? type.calls().select(WebCall.class) : type.messages().select(Connected.class);
        if (handlers.isEmpty() && !Actor.class.isAssignableFrom(type.type())) {
            throw new IllegalArgumentException("'" + target.name() + "' has no "
                    + (isHttp ? "@OnCall method for an HttpCall" : "@OnMessage method for Connected"));
        }
    }

    /**
     * Warns about each target that does not exist after the components have started. The target may still be spawned
     * later, but its name may also be misspelt.
     */
    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        if (checked.getAndSet(true) || components.slice() != null) {
            return;
        }
        for (Route route : routes) {
            for (String target : route.spec.node().isEmpty() ? route.spec.targets() : List.<String>of()) {
                if (components.find(target).isEmpty()
                        && NodeInspector.of(node)
                                .process(node.ref(target).address())
                                .isEmpty()) {
                    LoggerFactory.getLogger("io.actorboot.Web")
                            .warn(
                                    "The route {} answers 503 until a process is named '{}'. The components are {}",
                                    route.spec.path(),
                                    target,
                                    components.names());
                }
            }
        }
    }

    @Override
    public Cancellable add(ActorContext ctx, WebRoute spec) {
        Route route = add(spec);
        try {
            ProcessSpi.of(ctx).onRelease(route, () -> remove(route));
        } catch (IllegalStateException notInItsCallback) {
            remove(route);
            throw notInItsCallback;
        }
        return () -> remove(route);
    }

    private synchronized Route add(WebRoute spec) {
        if (spec.type() == WebRoute.Type.WEBSOCKET && webSocketProblem != null) {
            throw new IllegalArgumentException(webSocketProblem);
        }
        if (spec.node().isPresent() && node.network().mode() == Network.Mode.DISABLED) {
            throw new IllegalArgumentException("it leads to another node, but actor.network.mode is disabled");
        }
        Route route = new Route(
                spec, name -> components.find(name).map(BeanComponent::name).orElse(name), node, json, connections);
        if (routes.stream()
                .anyMatch(other ->
                        other.spec.type() == spec.type() && other.normalizedPattern.equals(route.normalizedPattern))) {
            throw new IllegalArgumentException("another " + spec.type() + " route has the path " + spec.path());
        }
        routes = Stream.concat(routes.stream(), Stream.of(route))
                .sorted(MOST_SPECIFIC_FIRST)
                .toList();
        return route;
    }

    private synchronized boolean remove(Route route) {
        boolean present = routes.contains(route);
        routes = routes.stream().filter(other -> !other.equals(route)).toList();
        return present;
    }

    public boolean isEmpty() {
        return routes.isEmpty();
    }

    /** Finds the most specific route for the path. If the path has several types of route, the headers decide. */
    public @Nullable Match match(PathContainer path, Function<String, @Nullable String> header) {
        Match best = null;
        for (Route route : routes) {
            if (best != null && !route.normalizedPattern.equals(best.route().normalizedPattern)) {
                continue;
            }
            PathPattern.PathMatchInfo found = route.pattern.matchAndExtract(path);
            if (found != null && (best == null || route.spec.type() == typeAskedFor(header))) {
                best = new Match(route, found.getUriVariables());
            }
        }
        return best;
    }

    private static WebRoute.Type typeAskedFor(Function<String, @Nullable String> header) {
        if ("websocket".equalsIgnoreCase(header.apply(HttpHeaders.UPGRADE))) {
            return WebRoute.Type.WEBSOCKET;
        }
        String accept = header.apply(HttpHeaders.ACCEPT);
        return accept != null && accept.contains(MediaType.TEXT_EVENT_STREAM_VALUE)
                ? WebRoute.Type.SSE
                : WebRoute.Type.HTTP;
    }

    /** A route, and the values of its path's variables in one request. */
    public record Match(Route route, Map<String, String> variables) {

        /** Returns the pattern that the request's metrics and traces show. */
        public PathPattern pattern() {
            return route.pattern;
        }
    }
}
