package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.RenderedResponse;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Writes the response for a failed call that none of the application's exception handlers has handled. */
public final class ServletFailureResolver implements HandlerExceptionResolver {

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception thrown) {
        // MVC wraps an exception that is thrown while a response is written.
        Throwable failure =
                thrown instanceof ServletException && thrown.getCause() != null ? thrown.getCause() : thrown;
        RenderedResponse problem = response.isCommitted() ? null : FailureResponses.responseTo(failure);
        if (problem == null) {
            return null;
        }
        try {
            ServletRoutes.write(response, problem);
        } catch (IOException clientIsGone) {
            return new ModelAndView();
        }
        return new ModelAndView();
    }
}
