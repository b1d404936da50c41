package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import io.actorboot.observer.spi.ObserverFiles;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import org.springframework.util.MimeType;
import org.springframework.util.StringUtils;

/**
 * Serves the Observer page. The page reads and acts only through the {@code actors} endpoint, so that endpoint's access
 * rules apply.
 */
@WebEndpoint(id = "observer", defaultAccess = Access.READ_ONLY)
public final class ObserverEndpoint {

    private static final EndpointId ACTORS = EndpointId.of("actors");

    private final ObjectProvider<PathMappedEndpoints> paths;
    private final ObjectProvider<EndpointAccessResolver> access;
    private final CsrfTokens tokens;

    public ObserverEndpoint(
            ObjectProvider<PathMappedEndpoints> paths,
            ObjectProvider<EndpointAccessResolver> access,
            CsrfTokens tokens) {
        this.paths = paths;
        this.access = access;
        this.tokens = tokens;
    }

    @ReadOperation(produces = "text/html")
    public WebEndpointResponse<Resource> page() {
        return respond(ObserverFiles.page(StringUtils.getFilename(ownPath())));
    }

    /**
     * Serves a file of the page. The name {@code session} is not a file, and returns the {@link Session}. A path that
     * ends with a slash gets the page.
     */
    @ReadOperation(produces = {"application/json", "text/javascript", "text/css", "image/svg+xml", "text/html"})
    public Object file(@Selector(match = Selector.Match.ALL_REMAINING) String... path) {
        String name = String.join("/", path);
        if (name.isEmpty()) {
            return respond(ObserverFiles.page("."));
        }
        if (name.equals("session")) {
            return tokens.answer(this::session);
        }
        return ObserverFiles.find(name).map(ObserverEndpoint::respond).orElseGet(() -> new WebEndpointResponse<>(404));
    }

    private static WebEndpointResponse<Resource> respond(ObserverFiles.File file) {
        return new WebEndpointResponse<>(new ByteArrayResource(file.content()), MimeType.valueOf(file.contentType()));
    }

    private String ownPath() {
        return requireNonNull(paths.getObject().getRootPath(EndpointId.of("observer")));
    }

    private Session session(CsrfTokens.@Nullable Token token) {
        String actors = paths.getObject().getRootPath(ACTORS);
        // The path is relative, so that it also works behind a proxy.
        String up = "../".repeat(StringUtils.countOccurrencesOf(ownPath(), "/"));
        boolean writable = access.getObject().accessFor(ACTORS, Access.READ_ONLY) == Access.UNRESTRICTED;
        return new Session(actors == null ? null : up + actors, writable, token);
    }

    /**
     * What the page needs in order to start: the path of {@code actors} if that endpoint is exposed, whether it allows
     * actions, and the CSRF token for the actions.
     */
    public record Session(@Nullable String actors, boolean writable, CsrfTokens.@Nullable Token csrf)
            implements OperationResponseBody {}
}
