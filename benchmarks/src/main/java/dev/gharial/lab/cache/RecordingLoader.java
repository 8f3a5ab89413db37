package dev.gharial.lab.cache;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.lab.mark.IsolatingLoader;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.List;

/**
 * Loads the mark kernel's own class files once more, with each memory access shown to the {@link
 * Recorder}. The classes that everything else uses are untouched, so the model costs them nothing.
 */
final class RecordingLoader extends IsolatingLoader {
  private static final ClassDesc RECORDER = ClassDesc.of(Recorder.class.getName());

  @Override
  protected boolean reloads(String name) {
    return super.reloads(name)
        || name.startsWith(Geometry.class.getPackageName() + ".")
        || name.equals(WordStack.class.getName());
  }

  @Override
  protected byte[] transform(byte[] classFile) {
    ClassFile files =
        ClassFile.of(
            ClassFile.ClassHierarchyResolverOption.of(
                ClassHierarchyResolver.ofResourceParsing(this)
                    .orElse(ClassHierarchyResolver.defaultResolver())));
    return files.transformClass(
        files.parse(classFile), ClassTransform.transformingMethodBodies(RecordingLoader::redirect));
  }

  private static void redirect(CodeBuilder code, CodeElement element) {
    if (!(element instanceof InvokeInstruction call)) {
      code.with(element);
      return;
    }
    String name = call.name().stringValue();
    if (isOn(call, Memory.class) && name.matches("(load|store|compareAndExchange).*")) {
      boolean load = name.startsWith("load");
      boolean nearby =
          name.matches("load|store") && call.typeSymbol().parameterCount() > (load ? 1 : 2);
      announce(code, call, load ? "read" : "write", nearby ? 2 : 1);
    } else if (isOn(call, Memory.class) && name.equals("copyWords")) {
      announce(code, call, "copyWords", 3);
    } else if (isOn(call, MarkBitmap.class) && name.equals("get")) {
      announce(code, call, "usingMarkOf", 1);
    } else if ((isOn(call, Prefetch.class) && name.matches("each|objects|entries"))
        || (isOn(call, InfoTables.class) && name.equals("allocate"))) {
      code.invokestatic(RECORDER, name, call.typeSymbol());
    } else if (isOn(call, ChunkSource.class) && name.equals("takeChunk")) {
      code.invokestatic(
          RECORDER, name, call.typeSymbol().insertParameterTypes(0, call.owner().asSymbol()));
    } else {
      code.with(call);
    }
  }

  /** Shows the recorder the first arguments of a call, which are words, and then makes the call. */
  private static void announce(CodeBuilder code, InvokeInstruction call, String hook, int shown) {
    List<TypeKind> kinds = call.typeSymbol().parameterList().stream().map(TypeKind::from).toList();
    int[] locals = kinds.stream().mapToInt(code::allocateLocal).toArray();
    for (int i = locals.length - 1; i >= 0; i--) {
      code.storeLocal(kinds.get(i), locals[i]);
    }
    for (int i = 0; i < shown; i++) {
      code.lload(locals[i]);
    }
    code.invokestatic(RECORDER, hook, MethodTypeDesc.ofDescriptor("(" + "J".repeat(shown) + ")V"));
    for (int i = 0; i < locals.length; i++) {
      code.loadLocal(kinds.get(i), locals[i]);
    }
    code.with(call);
  }

  private static boolean isOn(InvokeInstruction call, Class<?> owner) {
    return call.owner().asSymbol().descriptorString().equals(owner.descriptorString());
  }
}
