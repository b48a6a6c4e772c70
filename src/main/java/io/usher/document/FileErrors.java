package io.usher.document;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Java names some file errors by their class alone. This puts them in words. */
public final class FileErrors {
    private FileErrors() {}

    public static String reason(IOException error) {
        if (error instanceof NoSuchFileException) {
            return "it does not exist";
        }
        if (error instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (error instanceof NotDirectoryException || error instanceof FileAlreadyExistsException) {
            return "it is not a directory";
        }
        String reason = error instanceof FileSystemException named ? named.getReason() : error.getMessage();
        return requireNonNullElse(reason, error.toString());
    }
}
