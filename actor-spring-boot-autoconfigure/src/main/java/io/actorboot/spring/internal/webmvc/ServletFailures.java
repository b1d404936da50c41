package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.Failures;
import io.actorboot.spring.internal.web.Response;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Answers for the failed calls that no handler of the application has. */
public final class ServletFailures implements HandlerExceptionResolver {

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception thrown) {
        // MVC wraps what the writing of a response throws.
        Throwable failure =
                thrown instanceof ServletException && thrown.getCause() != null ? thrown.getCause() : thrown;
        Response problem = response.isCommitted() ? null : Failures.responseTo(failure);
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
