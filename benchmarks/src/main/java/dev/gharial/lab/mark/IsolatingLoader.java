package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.lab.graphs.Graph;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * Loads the mark kernel's class files once more, so that one variant has a JIT profile to itself.
 *
 * <p>A program runs one variant, and C2 compiles only that one's branches and bitmap. Twelve that
 * shared their classes would each be compiled with the others' paths inlined too, which is code
 * that no program runs. Memory, layout and the graph are still shared.
 */
public class IsolatingLoader extends ClassLoader {
  private static final List<String> RELOADED =
      List.of(
          Marker.class.getPackageName() + ".",
          ShortCuts.class.getName(),
          KernelTracer.class.getName());

  public IsolatingLoader() {
    super(IsolatingLoader.class.getClassLoader());
  }

  /** Makes a {@link KernelTracer} of this loader's classes. */
  public Tracer newTracer(Graph graph, Variant variant) {
    try {
      return loadClass(KernelTracer.class.getName())
          .asSubclass(Tracer.class)
          .getConstructor(Graph.class, Variant.class)
          .newInstance(graph, variant);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the mark kernel could not be loaded", e);
    }
  }

  /** Whether this loader has a copy of its own of the class. */
  protected boolean reloads(String name) {
    return RELOADED.stream().anyMatch(name::startsWith);
  }

  /** What is defined in the place of a class file that is reloaded. */
  protected byte[] transform(byte[] classFile) {
    return classFile;
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!reloads(name)) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    if (loaded != null) {
      return loaded;
    }
    try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (file == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] code = transform(file.readAllBytes());
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
