package io.usher.api;

import io.usher.document.JacksonMappers;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.converter.HttpMessageConverters;
import org.springframework.http.converter.json.JacksonJsonHttpMessageConverter;
import org.springframework.http.converter.yaml.JacksonYamlHttpMessageConverter;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Replies are written as documents are read, so a definition can be sent back as it came. */
@Configuration(proxyBeanMethods = false)
class WebMvcSetup implements WebMvcConfigurer {
    private final AccessControl access;

    WebMvcSetup(AccessControl access) {
        this.access = access;
    }

    @Override
    public void addInterceptors(InterceptorRegistry interceptors) {
        // Another site could otherwise lay its own page over the console's buttons.
        interceptors.addInterceptor(new HandlerInterceptor() {
            @Override
            public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
                response.setHeader("Content-Security-Policy", "frame-ancestors 'none'");
                response.setHeader("X-Frame-Options", "DENY");
                return true;
            }
        });
        interceptors.addInterceptor(access.interceptor()).addPathPatterns("/v1/**");
        interceptors.addInterceptor(new Bulkhead()).addPathPatterns("/v1/**");
    }

    @Override
    public void configureMessageConverters(HttpMessageConverters.ServerBuilder converters) {
        converters
                .withJsonConverter(new JacksonJsonHttpMessageConverter(JacksonMappers.JSON))
                .withYamlConverter(new JacksonYamlHttpMessageConverter(JacksonMappers.YAML));
    }
}
