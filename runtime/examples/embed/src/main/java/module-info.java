/** Needed on the module path only. */
module example {
  requires dev.gharial.runtime;
}
