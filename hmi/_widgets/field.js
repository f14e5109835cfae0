// One input. The browser owns the text: the server changes it only by a new `fill`.
export default {
  template: `
    <div class="hmi-field" :data-bad="Boolean(problem)">
      <div class="hmi-label"><b>{{ label }}</b><span :title="hint">{{ hint }}</span></div>
      <div v-if="options.length" class="hmi-choice" role="group" :aria-label="title">
        <input type="hidden" :data-field="name" :value="text" />
        <button v-for="value in options" :key="value" type="button" class="hmi-button"
          :aria-pressed="value === text" @click="edit(value)">{{ value }}</button>
      </div>
      <div v-else class="hmi-entry">
        <button v-if="signed" type="button" tabindex="-1" :aria-label="'Change the sign of ' + title"
          @pointerdown.prevent @click="negate">\u00b1</button>
        <input ref="box" type="text" :inputmode="keypad" :data-field="name" :aria-label="title" :value="text"
          :data-long="signed && text.length > 7" :aria-invalid="Boolean(problem)" :placeholder="placeholder" :maxlength="limit" autocomplete="off"
          autocapitalize="off" spellcheck="false" @input="edit($event.target.value)"
          @change="$emit('settle', text)" @keydown.enter="enter" />
        <span v-if="unit">{{ unit }}</span>
      </div>
      <div v-if="problem" class="hmi-problem">{{ problem }}</div>
    </div>`,
  props: {
    name: String, label: String, title: String, hint: String, unit: String, keypad: String, placeholder: String,
    problem: String, signed: Boolean, limit: Number, options: Array, fill: Array, presses: String, focused: Boolean,
  },
  emits: ["edit", "settle"],
  data() {
    return { text: this.fill[1], filled: this.fill[0] };
  },
  watch: {
    fill([count, text]) {
      if (count > this.filled) [this.filled, this.text] = [count, text];
    },
  },
  mounted() {
    if (!this.focused) return;
    this.$refs.box.focus();
    this.$refs.box.select();
  },
  methods: {
    // Not the Enter that is still held from opening a dialog, nor the one that ends a word in an input method.
    enter(event) {
      if (event.repeat || event.isComposing) return;
      event.target.blur();
      if (this.presses) document.getElementById(this.presses).click();
    },
    edit(text) {
      this.text = text;
      this.$emit("edit", text);
    },
    // A tablet's decimal keypad has no minus.
    negate() {
      const text = this.text.trim();
      this.edit(/^[-\u2212]/.test(text) ? text.slice(1) : "-" + text.replace(/^\+/, ""));
    },
  },
};
