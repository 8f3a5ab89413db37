/**
 * The {@code .stg} language, which {@code docs/language.md} defines.
 *
 * <p>A {@code Source} becomes {@code Token}s in the {@code Lexer}, and a {@code Module} of {@code
 * Expr}s in the {@code Parser}, which reads them through the {@code Layout} rule. The {@code
 * Compiler} resolves top-level names in {@code Globals}, and makes a {@code Unit} of each function
 * and thunk. There {@code Evaluation}, {@code Numbers} and {@code Building} emit {@code
 * Instruction}s on registers, and the {@code Assembler} finds what is live where and lays out
 * frames.
 */
@NullMarked
package dev.gharial.runtime.stg;

import org.jspecify.annotations.NullMarked;
